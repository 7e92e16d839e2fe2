// One project on TypeScript 7. Its API accepts no ASTs, so rewritten files are given to it as in-memory overlays.
import { announceCandidates } from "../../analyze/announce";
import { nextChoice } from "../../analyze/resolve-candidates";
import type { Options } from "../../codegen/injected-arguments";
import { hasOpenCandidates, type LoweredFile } from "../../scan/choice";
import { FileState } from "./file-state";
import type { LoweredProgram } from "./lowered-program";
import type { Native } from "./native";
import { adaptProgram } from "./program";
import type { Session } from "./session";
import { Sources, syntaxTree } from "./sources";

export interface ProjectSettings {
  readonly rootFiles: readonly string[];
  readonly compilerOptions: Native.RawCompilerOptions;
  readonly projectReferences?: Native.CreateProgramOptions["projectReferences"];
  readonly plugin: Options;
}

export interface ProjectChanges {
  /** What has happened on disk. */
  readonly files?: Native.CreateSnapshotParams["fileNotifications"];
  /** Texts that replace files on disk from now on, by file name. */
  readonly texts?: readonly (readonly [string, string])[];
  readonly settings?: ProjectSettings;
}

export class Project {
  /** The program as it is written. */
  sources: Sources;
  private written: Native.Snapshot;
  private readonly id: Native.SyntheticProjectId;
  private states = new Map<string, FileState>();
  /** The snapshot of the last `lower`. While it lives, the compiler need not parse its texts again. */
  private lowered: Native.Snapshot | undefined;

  constructor(
    readonly session: Session,
    private settings: ProjectSettings,
  ) {
    const snapshot = session.api.createSnapshot({ createPrograms: [programParameters(settings)] });
    const [program] = snapshot.operation.createdPrograms;
    this.written = snapshot;
    this.id = program.id;
    this.sources = new Sources(session, program);
  }

  /** Invalidates the last `LoweredProgram`. */
  update({ files, texts = [], settings }: ProjectChanges): void {
    const previous = this.written;
    this.settings = settings ?? this.settings;
    this.written = previous.update({
      fileNotifications: files,
      fileSystem: texts.length > 0 ? this.session.modules.fs.createFileSystemLayer(texts) : undefined,
      reconfigurePrograms: settings && [{ id: this.id, ...programParameters(settings) }],
      ensurePrograms: true,
    });
    this.sources = new Sources(this.session, this.programIn(this.written));
    previous.dispose();
  }

  /**
   * Resolves the candidates, and returns the program with calls in their place. It is valid until the next `lower`.
   * `affected` limits that to the files whose types may have changed. The others keep their last result.
   */
  lower(affected?: ReadonlySet<string>): LoweredProgram {
    const { session, sources } = this;
    const { ts } = session.modules;
    const states = this.refreshStates();
    const changes = new Map<FileState, number[]>();
    for (;;) {
      const native = this.programIn(this.overlayRewrittenTexts());
      const program = adaptProgram(session, native);
      const files = new Map<string, LoweredFile>();
      let isFinal = true;
      for (const [name, state] of states) {
        if (affected && !affected.has(name)) continue;
        const tree = native.getSourceFile(name);
        const hasSyntaxErrors = (): boolean => sources.program.getSyntacticDiagnostics(name).length > 0;
        const file = tree && state.locateIn(syntaxTree(tree), hasSyntaxErrors);
        if (file) files.set(name, file);
        else if (tree) isFinal = false;
      }
      const checker = program.getChecker("recognition");
      announceCandidates(ts, checker, [...files.values()]);
      for (const [name, file] of isFinal ? files : []) {
        const state = states.get(name)!;
        if (!hasOpenCandidates(file)) continue;
        if (!changes.has(state)) changes.set(state, []);
        if (state.choose(nextChoice(ts, checker, file, changes.get(state)!))) isFinal = false;
      }
      if (isFinal) {
        const { plugin } = this.settings;
        return {
          session,
          sources,
          snapshot: this.lowered ?? this.written,
          native,
          program,
          states,
          files,
          plugin,
          parameters: programParameters(this.settings),
        };
      }
    }
  }

  dispose(): void {
    this.lowered?.dispose();
    this.written.dispose();
  }

  /** One state for each file that may contain a filter. A file whose text has not changed keeps its own. */
  private refreshStates(): ReadonlyMap<string, FileState> {
    const { importers, users } = this.sources.findUsers();
    const states = new Map<string, FileState>();
    for (const name of users) {
      const tree = this.sources.trees.get(name)!;
      const known = this.states.get(name);
      const isCurrent = known?.scanned.file.text === tree.text;
      states.set(name, isCurrent ? known : new FileState(this.session.modules.ts, tree, importers.has(name)));
    }
    return (this.states = states);
  }

  private overlayRewrittenTexts(): Native.Snapshot {
    const previous = this.lowered;
    const texts = [...this.states].flatMap(([name, { rewritten }]) =>
      rewritten ? [[name, rewritten.text] as const] : [],
    );
    const fileSystem = this.session.modules.fs.createFileSystemLayer(texts);
    this.lowered = texts.length > 0 ? this.written.update({ fileSystem, ensurePrograms: true }) : undefined;
    previous?.dispose();
    return this.lowered ?? this.written;
  }

  private programIn(snapshot: Native.Snapshot): Native.Program {
    const program = snapshot.getProgram(this.id);
    if (!program) throw new Error("TypeScript has lost the program.");
    return program;
  }
}

function programParameters({
  rootFiles,
  compilerOptions,
  projectReferences,
}: ProjectSettings): Native.CreateSnapshotProgramParams {
  return { rootFiles, compilerOptions, options: { projectReferences } };
}
