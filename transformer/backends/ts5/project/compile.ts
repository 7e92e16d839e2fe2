// Compiles one file of a project in memory.
import type TS from "typescript";
import { EMIT_IN_MEMORY } from "../internals";
import type { TypeScript } from "../typescript";
import { CompileError } from "./errors";
import { fatalErrors, nodesOf } from "./fatal";
import type { Project } from "./project";

export interface SourceMap {
  version: number;
  sources: string[];
  sourcesContent: string[];
  names: string[];
  mappings: string;
}

export interface Compiled {
  readonly code: string;
  readonly map: SourceMap;
  /** Whether stripping the types, as any bundler can, would have done as well. */
  readonly isOrdinary: boolean;
  readonly dependencies: readonly string[];
}

/** A project's options, changed to give JavaScript that Node 20 runs and a map for each file, and no more. */
export function forRunning(options: TS.CompilerOptions, ts: TypeScript): TS.CompilerOptions {
  // The target is replaced, so that decorators are compiled. What it implies for the program must stay.
  const defaultLib = ts.getDefaultLibFileName(options);
  const year = defaultLib.includes("esnext") ? Infinity : Number(/\d{4}/.exec(defaultLib)?.[0]);
  return {
    ...options,
    target: ts.ScriptTarget.ES2022,
    lib: options.noLib ? undefined : (options.lib ?? [defaultLib]),
    useDefineForClassFields: options.useDefineForClassFields ?? year >= 2022,
    sourceMap: true,
    inlineSourceMap: false,
    sourceRoot: undefined,
    mapRoot: undefined,
    outFile: undefined,
    noCheck: false,
    noEmit: false,
    noEmitOnError: false,
    emitBOM: false,
    emitDeclarationOnly: false,
    declaration: false,
    declarationMap: false,
    isolatedDeclarations: false,
    composite: false,
    incremental: false,
    rewriteRelativeImportExtensions: false,
    allowImportingTsExtensions: true,
    ...EMIT_IN_MEMORY,
  };
}

/** Throws a `CompileError` where the result could not be trusted. */
export function compile(project: Project, path: string, text?: string): Compiled {
  const { ts } = project;
  const plain = project.programWith(path, text);
  const dependencies = project.dependenciesOf(plain, path);
  const program = project.lower(plain);
  const file = program.getSourceFile(path);
  if (!file) throw new Error(`weft-http cannot read ${path}. Check that it exists and is a TypeScript file.`);
  const errors = fatalErrors(ts, program, file);
  if (errors.length > 0) throw new CompileError(ts, errors, [...dependencies, ...project.missing]);

  let isOrdinary = !nodesOf(ts, file).some(ts.isDecorator);
  const noteChange: TS.TransformerFactory<TS.SourceFile> = () => (lowered) => {
    isOrdinary &&= lowered === file;
    return lowered;
  };
  const output: { code?: string; map?: string } = {};
  const write: TS.WriteFileCallback = (name, content) => {
    output[name.endsWith(".map") ? "map" : "code"] = content;
  };
  program.emit(file, write, undefined, false, { before: [noteChange] });
  if (output.code === undefined || output.map === undefined) {
    throw new Error(`${path} gives no JavaScript. Import a declaration file with "import type" only.`);
  }

  const { version, names, mappings } = JSON.parse(output.map) as SourceMap;
  return {
    code: output.code.replace(/\/\/# sourceMappingURL=.*\s*$/, ""),
    map: { version, names, mappings, sources: [path], sourcesContent: [file.text] },
    isOrdinary,
    dependencies,
  };
}
