// A project on TypeScript 7, for the tools that are given one file at a time.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import type { CompiledFile, Consumer } from "../../runner/backend";
import type { Configs } from "../../runner/configs";
import { fatalErrors } from "../../runner/fatal-errors";
import { FileCache } from "../../runner/file-cache";
import { isFile, isInstalled } from "../../runner/files";
import { toCompiledFile, unreadableFile, valueNames } from "../../runner/output";
import { CachedProject } from "../../runner/project";
import { Project } from "../project";
import { syntaxTree } from "../sources";
import { Compilation } from "./compilation";
import type { ProjectOptions } from "./config";
import { Dependencies } from "./dependencies";
import { toCompileError } from "./errors";
import { adaptOptions } from "./options";
import type { CompilerProcess, FileObserver } from "./process";

/** One state of the project's files. */
interface Version {
  readonly project: Project;
  readonly dependencies: Dependencies;
  /** Made for the first file that is compiled, and shared by the rest. */
  compilation?: Compilation;
}

export class RunnerProject extends CachedProject<ProjectOptions, Version> {
  private latest: Project | undefined;
  private readonly observer: FileObserver = {
    readFile: (path) => this.files.track(path).text,
    fileExists: (path) => (isInstalled(path) ? undefined : this.files.exists(path)),
  };

  constructor(
    private readonly compiler: CompilerProcess,
    configs: Configs<ProjectOptions>,
    configPath: string | undefined,
    private readonly consumer: Consumer,
  ) {
    super(configs, configPath, new FileCache(readText));
  }

  compile(path: string, text?: string): CompiledFile {
    const { session } = this.compiler;
    const version = this.programWith(path, text);
    const dependencies = this.dependenciesOf(version, path);
    const file = version.project.sources.program.getSourceFile(path);
    if (!file) throw unreadableFile(path);
    return this.compiler.observe(this.observer, () => {
      const compilation = (version.compilation ??= new Compilation(
        version.project.lower(),
        version.dependencies,
      ));
      const errors = fatalErrors(compilation, file.fileName);
      if (errors.length > 0) throw toCompileError(session, errors, [...dependencies, ...this.missing]);
      const output = compilation.outputOf(file.fileName);
      return toCompiledFile(session.modules.ts, path, syntaxTree(file), output, dependencies);
    });
  }

  exportedNames(path: string): string[] {
    const { program } = this.programWith(path).project.sources;
    const { checker } = program.getProject();
    const file = program.getSourceFile(path);
    const symbol = file && checker.getSymbolAtLocation(file);
    return symbol ? valueNames(this.compiler.session.modules.ts, checker.getExportsOfModule(symbol)) : [];
  }

  dispose(): void {
    this.latest?.dispose();
    this.latest = undefined;
  }

  /** A new snapshot reads the disk afresh, so no change has to be reported to the compiler. */
  protected override createProgram(rootFiles: readonly string[]): Version {
    const { session } = this.compiler;
    const { options } = this.config;
    const compilerOptions = adaptOptions(session.modules, options.compilerOptions, this.consumer);
    const settings = { rootFiles, compilerOptions, plugin: options.plugin };
    const project = this.compiler.observe(this.observer, () => new Project(session, settings));
    const dependencies = new Dependencies(session, project.sources);
    // Only now, so that the compiler reuses the syntax trees of the files that have not changed.
    this.dispose();
    this.latest = project;
    return { project, dependencies };
  }

  protected override emits({ project }: Version, path: string): boolean {
    const { program } = project.sources;
    const file = program.getSourceFile(path);
    return file !== undefined && !program.isSourceFileFromExternalLibrary(file);
  }

  protected override visibleFrom({ project, dependencies }: Version, path: string): string[] | undefined {
    const file = project.sources.program.getSourceFile(path);
    return file && dependencies.visibleFrom(file.fileName).map((name) => resolve(name));
  }
}

function readText(path: string): string | undefined {
  return isFile(path) ? readFileSync(path, "utf8").replace(/^\uFEFF/, "") : undefined;
}
