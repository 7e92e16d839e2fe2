// A project on TypeScript 5 or 6, for the tools that are given one file at a time.
import { dirname, resolve } from "node:path";
import type TS from "typescript";
import { pluginOptionsIn } from "../../plugin-entry";
import { FileCache } from "../../runner/file-cache";
import { CachedProject } from "../../runner/project";
import { Projects } from "../../runner/projects";
import { createPlainProgram } from "../internals";
import { compilerFor } from "../load";
import { transformProgram } from "../transform-program";
import type { TypeScript } from "../typescript";
import { configsOf } from "./config";
import { visibleFrom } from "./dependencies";
import { createHost, type Trees } from "./host";

export interface ProjectSettings {
  /** Derives the tool's compiler options from those of the tsconfig.json. */
  readonly adapt?: (options: TS.CompilerOptions, ts: TypeScript) => TS.CompilerOptions;
  /** Whether all doc comments are parsed. The plugin reads them from the text, so it does not need that. */
  readonly docComments?: boolean;
}

export function createProjects(settings: ProjectSettings): Projects<Project> {
  return new Projects(
    (path) => configsOf(compilerFor(dirname(path))).find(path),
    (config, folder) => new Project(compilerFor(folder), config, settings),
  );
}

export class Project extends CachedProject<TS.CompilerOptions, TS.Program> {
  private parsed: { readonly optionsKey: string; readonly trees: Trees } | undefined;
  private readonly lowered = new WeakMap<TS.Program, TS.Program>();

  constructor(
    readonly ts: TypeScript,
    configPath: string | undefined,
    private readonly settings: ProjectSettings,
    roots?: readonly string[],
  ) {
    super(configsOf(ts), configPath, new FileCache((path) => ts.sys.readFile(path)), roots);
  }

  /** The program that `tspc` would check and emit, for one from `programWith`. */
  lower(program: TS.Program): TS.Program {
    const lowered =
      this.lowered.get(program) ??
      transformProgram(this.ts, program, undefined, pluginOptionsIn(this.config.options.plugins));
    this.lowered.set(program, lowered);
    return lowered;
  }

  protected override createProgram(rootNames: readonly string[]): TS.Program {
    const { ts, config, settings } = this;
    const optionsKey = JSON.stringify(config.options);
    if (this.parsed?.optionsKey !== optionsKey) this.parsed = { optionsKey, trees: new WeakMap() };
    const options = settings.adapt?.(config.options, ts) ?? config.options;
    const host = createHost(ts, options, this.files, this.parsed.trees);
    if (!settings.docComments) host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
    return createPlainProgram(ts, { rootNames, options, host });
  }

  protected override emits(program: TS.Program, path: string): boolean {
    const file = program.getSourceFile(path);
    return file !== undefined && !program.isSourceFileFromExternalLibrary(file);
  }

  protected override visibleFrom(program: TS.Program, path: string): string[] | undefined {
    const file = program.getSourceFile(path);
    return file && visibleFrom(this.ts, program, file).map(({ fileName }) => resolve(fileName));
  }
}
