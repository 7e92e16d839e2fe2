// Builds one project incrementally: each build checks and emits only the files that a change affects.
import { hash, writeAtomically } from "../../files";
import type { OutputFile } from "../emit";
import type { Native } from "../native";
import { Project } from "../project";
import { carryOver, type Records } from "./affected";
import { compile, type Wanted } from "./compile";
import type { Config } from "./config";
import type { Context } from "./context";
import { ABSENT, splitInput, type Inputs } from "./disk";
import { generalError, relativePath } from "./reporter";
import { cachePathOf, readState, serializeState, settingsKey, type BuildState } from "./state";

export interface BuildResult {
  readonly errors: readonly Native.Diagnostic[];
  readonly isEmitSkipped: boolean;
  readonly written: readonly string[];
  /** The names of the program's files. */
  readonly files: readonly string[];
}

export interface Plan {
  readonly config: Config;
  readonly cachePath: string | undefined;
  /** The last build, if it had the same settings. */
  readonly previous: BuildState | undefined;
  readonly changes: Inputs;
  /** Why the project must be built, to follow "because". Absent where it is up to date. */
  readonly reason: string | undefined;
}

export function isIncremental({ compilerOptions: { incremental, composite } }: Config): boolean {
  return Boolean(incremental || composite);
}

export class Builder {
  private state: BuildState | undefined;
  /** The project of `state`. It is kept in watch mode, where every one of its files has been lowered. */
  private project: Project | undefined;

  constructor(private readonly context: Context) {}

  plan(config: Config): Plan {
    const { session, disk, args, compiler } = this.context;
    const cachePath = args.build || isIncremental(config) ? cachePathOf(session.api, config) : undefined;
    const isForced = args.build?.force && !this.state;
    const last = this.state ?? (cachePath && !isForced ? readState(cachePath, compiler.version) : undefined);
    const previous = last?.settings === settingsKey(config) ? last : undefined;
    const changes = disk.changesTo(previous?.inputs ?? (new Map() as Inputs));
    const reason = previous
      ? this.whyOutOfDate(config, previous, changes)
      : last
        ? "its options have changed"
        : "there is no usable record of an earlier build";
    return { config, cachePath, previous, changes, reason };
  }

  build(plan: Plan): BuildResult {
    const { config, previous, changes, cachePath } = plan;
    const { disk, session, args, isCheck, compiler } = this.context;
    if (previous && plan.reason === undefined) {
      this.state = previous;
      return { errors: [], isEmitSkipped: false, written: [], files: [...previous.files.keys()] };
    }

    const edited = this.project && editedFiles(plan);
    const inputs = edited ? new Map([...previous!.inputs, ...changes]) : lastingInputs(plan);
    const { records, compiled } = disk.record(inputs, () => {
      const project = this.openProject(config, edited);
      const records = this.recordsOf(project, plan);
      const pending = [...records.files].flatMap(([name, { errors, emit }]) => (errors && emit ? [] : name));
      const lowered = project.lower(edited && new Set(pending));
      return { records, compiled: compile(lowered, config, records.files, this.wantedOf(config)) };
    });
    if (!args.options.watch && args.build) this.dispose();

    const errors = [...compiled.errors];
    const written: string[] = [];
    const write = ({ path, text }: Omit<OutputFile, "source">): void => {
      if (isCheck) return disk.memory.set(path, text);
      if (previous && disk.hashOf(path) === hash(text)) return;
      try {
        writeAtomically(path, text);
        written.push(path);
      } catch (error) {
        errors.push(generalError(5033, `Could not write file '${path}': ${(error as Error).message}.`));
      }
    };
    compiled.outputs.forEach(write);
    // The record of an output that was not written does not match the disk, so the next build emits it again.
    const { rootFiles } = config;
    this.state = {
      ...records,
      settings: settingsKey(config),
      rootFiles,
      inputs,
      hasErrors: errors.length > 0,
    };
    if (cachePath && !isCheck) write({ path: cachePath, text: serializeState(this.state, compiler.version) });
    return {
      errors: session.modules.sync.sortAndDeduplicateDiagnostics(errors),
      isEmitSkipped: compiled.isEmitSkipped,
      written,
      files: [...records.files.keys()],
    };
  }

  dispose(): void {
    this.project?.dispose();
    this.project = undefined;
  }

  private wantedOf({ compilerOptions: { noEmit, composite } }: Config): Wanted {
    const { isCheck, args } = this.context;
    if (noEmit) return "none";
    return !isCheck ? "all" : args.build && composite ? "declarations" : "none";
  }

  private openProject(config: Config, edited: string[] | undefined): Project {
    if (this.project && edited) {
      if (edited.length > 0) this.project.update({ files: { changed: edited } });
      return this.project;
    }
    this.dispose();
    const { session, isCheck } = this.context;
    const compilerOptions = {
      ...config.compilerOptions,
      ...(isCheck && { noEmit: true }),
      // Like an editor, the API reads the sources of a referenced project. tsc reads its declarations.
      disableSourceOfProjectReferenceRedirect: true,
    };
    return (this.project = new Project(session, { ...config, compilerOptions }));
  }

  private recordsOf({ sources }: Project, { config, cachePath, previous, changes }: Plan): Records {
    const { disk, args, isCheck } = this.context;
    if (!cachePath && !args.options.watch)
      return { globals: "", files: new Map(sources.files.map((name) => [name, { version: "" }])) };
    const records = carryOver(disk, sources, previous, changes);
    for (const record of records.files.values()) {
      if (this.damagedOutput(config, record.emit?.outputs)) record.emit = undefined;
      // The cache was written by `build`, which reports a few errors that `noEmit` does not.
      if (isCheck && !this.state && record.errors?.length) record.errors = undefined;
    }
    return records;
  }

  private whyOutOfDate(config: Config, previous: BuildState, changes: Inputs): string | undefined {
    const [input] = changes.keys();
    if (input) return `'${relativePath(splitInput(input).path)}' has changed`;
    if (!hasSameRoots(config, previous)) return "its list of files has changed";
    if (previous.hasErrors || config.errors.length > 0) return "it has errors to report";
    for (const { emit } of previous.files.values()) {
      const path = this.damagedOutput(config, emit?.outputs);
      if (path === undefined) continue;
      const problem = this.context.disk.hashOf(path) === ABSENT ? "does not exist" : "has changed";
      return `output file '${relativePath(path)}' ${problem}`;
    }
    return undefined;
  }

  private damagedOutput(config: Config, outputs: Readonly<Record<string, string>> = {}): string | undefined {
    if (this.wantedOf(config) === "none") return undefined;
    return Object.keys(outputs).find((path) => this.context.disk.hashOf(path) !== outputs[path]);
  }
}

function hasSameRoots(config: Config, previous: BuildState): boolean {
  return config.rootFiles.join("\n") === previous.rootFiles.join("\n");
}

/** The edited source files, or undefined after any other change, which may affect how imports resolve. */
function editedFiles({ config, previous, changes }: Plan): string[] | undefined {
  if (!previous || !hasSameRoots(config, previous)) return undefined;
  const edited: string[] = [];
  for (const [input, value] of changes) {
    const { aspect, path } = splitInput(input);
    if (aspect !== "text" || value === ABSENT || !previous.files.has(path) || path.endsWith("/package.json"))
      return undefined;
    edited.push(path);
  }
  return edited;
}

/** The inputs to keep for a new program: sources of referenced projects, which only cached outputs have read. */
function lastingInputs({ previous, changes }: Plan): Inputs {
  return new Map(
    [...(previous?.inputs ?? [])].filter(([input]) => {
      const { aspect, path } = splitInput(input);
      return aspect === "text" && !previous?.files.has(path) && !changes.has(input);
    }),
  );
}
