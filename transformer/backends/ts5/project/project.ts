// One program for a project, kept until something that it read changes.
import { existsSync, readdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type TS from "typescript";
import type { Options } from "../../../codegen/injected-arguments";
import { createPlainProgram } from "../internals";
import { transformProgram } from "../transform-program";
import type { TypeScript } from "../typescript";
import { readConfig, type Config } from "./config";
import { visibleFrom } from "./dependencies";
import { Sources } from "./sources";

/** What a tool needs of a program. */
export interface Needs {
  /** Its own options, from those of the tsconfig.json. */
  readonly adapt?: (options: TS.CompilerOptions, ts: TypeScript) => TS.CompilerOptions;
  /** Whether doc comments are parsed. The plugin reads them from the text, so that is mostly lost time. */
  readonly docComments?: boolean;
}

export class Project {
  private readonly sources: Sources;
  /** Files that were asked for and that the tsconfig.json leaves out, as it often does tests. */
  private readonly strays: Set<string>;
  private config: Config;
  private plain: TS.Program | undefined;
  private readonly lowerings = new WeakMap<TS.Program, TS.Program>();

  constructor(
    readonly ts: TypeScript,
    configPath: string | undefined,
    private readonly needs: Needs,
    roots: readonly string[] = [],
  ) {
    this.strays = new Set(roots);
    this.sources = new Sources(ts);
    this.config = readConfig(ts, configPath);
  }

  /** The program as written, up to date in all that `path` can see. `text` stands in for the file on disk. */
  programWith(path: string, text?: string): TS.Program {
    const { sources } = this;
    this.configure(readConfig(this.ts, this.config.path));
    const seen = this.plain?.getSourceFile(path) ? this.visibleFrom(this.plain, path) : undefined;
    if (seen && sources.forgetChanged(seen)) this.plain = undefined;
    if (!seen || !this.plain) this.refresh();
    if (text !== undefined && sources.offer(path, text)) this.plain = undefined;

    this.plain ??= this.createProgram();
    const file = this.plain.getSourceFile(path);
    if (file && !this.plain.isSourceFileFromExternalLibrary(file)) return this.plain;
    for (const stray of [path, ...testsBeside(path)]) this.strays.add(stray);
    return (this.plain = this.createProgram());
  }

  /** What `tspc` would check and emit in place of a program from `programWith`. */
  lower(program: TS.Program): TS.Program {
    const lowered =
      this.lowerings.get(program) ?? transformProgram(this.ts, program, undefined, entryOf(this.config));
    this.lowerings.set(program, lowered);
    return lowered;
  }

  /** The files whose change may change the output for `path`. */
  dependenciesOf(program: TS.Program, path: string): string[] {
    return [...this.visibleFrom(program, path), ...this.config.stamps.keys()].filter((each) => each !== path);
  }

  /** Whether the tsconfig.json lists the file. */
  includes(path: string): boolean {
    return this.config.files.has(path);
  }

  /** The files whose creation may resolve an import. */
  get missing(): string[] {
    return [...this.sources.missing];
  }

  /** Looks for changes that no import leads to: a new global file, or an installed package. */
  refresh(): void {
    if (this.sources.forgetChanged()) this.plain = undefined;
    this.configure(readConfig(this.ts, this.config.path, true));
  }

  private configure(config: Config): void {
    if (config === this.config) return;
    if ([...config.files].join() !== [...this.config.files].join()) this.plain = undefined;
    if (JSON.stringify(config.options) !== JSON.stringify(this.config.options)) {
      this.sources.forgetTrees();
      this.plain = undefined;
    }
    this.config = config;
  }

  private visibleFrom(program: TS.Program, path: string): string[] {
    const file = program.getSourceFile(path);
    return file ? visibleFrom(this.ts, program, file).map(({ fileName }) => resolve(fileName)) : [];
  }

  /** Without project references, so that a referenced project is read from its source and need not be built. */
  private createProgram(): TS.Program {
    const { ts, config } = this;
    const options = this.needs.adapt?.(config.options, ts) ?? config.options;
    const rootNames = [...config.files, ...this.strays];
    const host = this.sources.createHost(options);
    if (!this.needs.docComments) host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
    return createPlainProgram(ts, { rootNames, options, host });
  }
}

/** Each stray file costs a new program, so the tests of a folder join together. */
function testsBeside(path: string): string[] {
  const isTest = (name: string): boolean => /\.(test|spec)\.[cm]?tsx?$/.test(name);
  const folder = dirname(path);
  const names = isTest(path) && existsSync(folder) ? readdirSync(folder) : [];
  return names.filter(isTest).map((name) => resolve(folder, name));
}

function entryOf({ options: { plugins } }: Config): Options {
  const entries = (Array.isArray(plugins) ? plugins : []) as (Options & { transform?: string })[];
  return entries.find(({ transform }) => transform === "weft-http/transformer") ?? {};
}
