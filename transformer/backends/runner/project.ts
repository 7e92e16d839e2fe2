// Keeps one program for a project, and replaces it when a file that it was built from changes.
import { existsSync, readdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Config, Configs } from "./configs";
import type { FileCache } from "./file-cache";

export abstract class CachedProject<Options, Program> {
  /** Files that were requested but that the tsconfig.json does not include, as is common for tests. */
  private readonly extraRoots: Set<string>;
  protected config: Config<Options>;
  private program: Program | undefined;

  constructor(
    private readonly configs: Configs<Options>,
    configPath: string | undefined,
    protected readonly files: FileCache,
    roots: readonly string[] = [],
  ) {
    this.extraRoots = new Set(roots);
    this.config = configs.read(configPath);
  }

  /** Must leave out project references, so that a referenced project is read from source and needs no build. */
  protected abstract createProgram(roots: readonly string[]): Program;

  /** Whether the program emits the file: it has the file, and not as part of a library. */
  protected abstract emits(program: Program, path: string): boolean;

  /** The project's own files whose types `path` can see, itself included. Undefined if the program lacks it. */
  protected abstract visibleFrom(program: Program, path: string): readonly string[] | undefined;

  /** The program as written, up to date in every file that `path` can see. `text` replaces the file on disk. */
  programWith(path: string, text?: string): Program {
    this.configure(this.configs.read(this.config.path));
    const visible = this.program && this.visibleFrom(this.program, path);
    if (visible && this.files.evictChanged(visible)) this.program = undefined;
    if (!visible || !this.program) this.refresh();
    if (text !== undefined && this.files.override(path, text)) this.program = undefined;

    this.program ??= this.rebuild();
    if (this.emits(this.program, path)) return this.program;
    for (const root of [path, ...testsBeside(path)]) this.extraRoots.add(root);
    return (this.program = this.rebuild());
  }

  /** The files whose change may change the output for `path`. */
  dependenciesOf(program: Program, path: string): string[] {
    const visible = this.visibleFrom(program, path) ?? [];
    return [...visible, ...this.config.stamps.keys()].filter((each) => each !== path);
  }

  /** Whether the tsconfig.json includes the file. */
  includes(path: string): boolean {
    return this.config.files.has(path);
  }

  /** The files whose creation may resolve an import. */
  get missing(): string[] {
    return [...this.files.missing];
  }

  /** Looks for changes that no import leads to, such as a new global file or an updated package. */
  refresh(): void {
    if (this.files.evictChanged()) this.program = undefined;
    this.configure(this.configs.read(this.config.path, true));
  }

  private configure(config: Config<Options>): void {
    if (config === this.config) return;
    const keyOf = ({ files, options }: Config<Options>): string => JSON.stringify([[...files], options]);
    if (keyOf(config) !== keyOf(this.config)) this.program = undefined;
    this.config = config;
  }

  private rebuild(): Program {
    this.files.missing.clear();
    return this.createProgram([...new Set([...this.config.files, ...this.extraRoots])]);
  }
}

/** Each added root costs a new program, so all the tests of a folder are added at once. */
function testsBeside(path: string): string[] {
  const isTest = (name: string): boolean => /\.(test|spec)\.[cm]?tsx?$/.test(name);
  const folder = dirname(path);
  const names = isTest(path) && existsSync(folder) ? readdirSync(folder) : [];
  return names.filter(isTest).map((name) => resolve(folder, name));
}
