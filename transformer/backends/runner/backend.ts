// What Node's module hooks and the bundler plugins need from a compiler. Each back end implements it.

export type ModuleFormat = "module" | "commonjs";

/** Who consumes the output. For a bundler, imports, exports and JSX are left as they are written. */
export type Consumer = "node" | "bundler";

export interface SourceMap {
  version: number;
  sources: string[];
  sourcesContent: string[];
  names: string[];
  mappings: string;
}

export interface CompiledFile {
  readonly code: string;
  readonly map: SourceMap;
  /** False where stripping the types, as any bundler can, would give the same behaviour. */
  readonly needsPlugin: boolean;
  /** The other files whose change may change the output. */
  readonly dependencies: readonly string[];
}

export interface CompileRequest {
  readonly path: string;
  /** Used in place of the file on disk, until that file changes. */
  readonly text?: string | undefined;
  /** The path of the tsconfig.json to use in place of the nearest one. */
  readonly tsconfig?: string | undefined;
}

/** All paths are absolute. */
export interface RunnerBackend {
  /** Throws a `CompileError` where the output could not be trusted. */
  compile(request: CompileRequest): CompiledFile;
  /** The file that the compiler resolves an import to, as `./a.js` resolves to `./a.ts`. */
  resolveImport(specifier: string, importer: string, format: ModuleFormat): string | undefined;
  /** The kind of module that the compiler emits for a file. */
  moduleFormat(path: string): ModuleFormat;
  /** The names of the values that a file exports, except `default`. */
  exportedNames(path: string): string[];
  /** Looks for changes that no import leads to, such as a new global file or an updated package. */
  refresh(): void;
}
