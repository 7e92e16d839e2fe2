// Keeps the program of a tsserver project lowered. Unlike a build, it resolves candidates only in files that an edit
// may have affected and that the request depends on, and it uses the checker that will answer the request.
import type TS from "typescript";
import { importersOf, affectsGlobalScope, reachedFrom } from "../../../analyze/import-graph";
import { nextChoice } from "../../../analyze/resolve-candidates";
import type { Options } from "../../../codegen/injected-arguments";
import { hasOpenCandidates, type LoweredFile } from "../../../scan/choice";
import { withReplies } from "../../plugin-entry";
import { adaptChecker } from "../checker";
import { disableSecondaryChecker, importedFiles } from "../internals";
import { importGraphOf } from "../program";
import { patchProgram } from "../transform-program";
import type { TypeScript } from "../typescript";
import { patchChecker } from "./checker";
import { Documents, type Document } from "./documents";
import { inLoweredView } from "./ast-views";
import { replaceSourceFiles, rebuild } from "./internals";
import type { TryOrLog } from "./log";

/** A program that is patched to report the plugin's errors and to answer from the lowered code. */
export interface PreparedProgram {
  readonly program: TS.Program;
  readonly checker: TS.TypeChecker;
  readonly loweredFiles: ReadonlyMap<TS.SourceFile, LoweredFile>;
}

export class LoweredProject {
  private readonly documents: Documents;
  private prepared: PreparedProgram | undefined;

  constructor(
    private readonly ts: TypeScript,
    private readonly info: TS.server.PluginCreateInfo,
    private readonly tryOrLog: TryOrLog,
  ) {
    const documents = (this.documents = new Documents(ts, () => info.project.getCompilationSettings()));
    replaceSourceFiles(
      info.project,
      (file) => tryOrLog(`lower ${file.fileName}`, () => documents.astFor(file)) ?? file,
    );
  }

  /** Patches a program that the language service has created, and marks the files affected by edits as unresolved. */
  prepare(program: TS.Program): PreparedProgram {
    if (this.prepared?.program === program) return this.prepared;
    const { ts, documents } = this;
    const loweredFiles = new Map<TS.SourceFile, LoweredFile>();
    for (const file of program.getSourceFiles()) {
      const document = documents.of(file);
      if (document)
        loweredFiles.set(file, file === document.unlowered.file ? document.unlowered : document.loweredFile);
    }
    const before = this.prepared?.program;
    this.prepared = { program, checker: program.getTypeChecker(), loweredFiles };
    disableSecondaryChecker(program);
    patchProgram(
      ts,
      this.prepared,
      withReplies(this.info.config as Options, program.getCompilerOptions()["plugins"]),
      (find) => this.tryOrLog("look for errors", () => inLoweredView(find)) ?? [],
    );
    patchChecker(program);
    documents.prune(program);
    for (const file of affectedFiles(ts, program, before)) {
      const document = documents.of(file);
      if (document) document.isResolved = false;
    }
    return this.prepared;
  }

  /** Resolves the candidates in `fileName` and its dependencies, or in all files, and returns the resulting program. */
  resolveCandidates(fileName?: string): PreparedProgram | undefined {
    const switchCounts = new Map<Document, number[]>();
    for (;;) {
      const program = this.info.languageService.getProgram();
      if (!program) return undefined;
      const prepared = this.prepare(program);
      // Cancelling a request makes the program discard its checker. The replacement is not patched, so rebuild.
      if (
        prepared.checker === program.getTypeChecker() &&
        !this.resolveRound(prepared, fileName, switchCounts)
      )
        return prepared;
      rebuild(this.info.project);
      if (this.info.languageService.getProgram() === program) throw new Error("tsserver kept its program.");
    }
  }

  /** Runs one round of resolution. Returns whether any AST was replaced. */
  private resolveRound(
    { program, checker, loweredFiles }: PreparedProgram,
    fileName: string | undefined,
    switchCounts: Map<Document, number[]>,
  ): boolean {
    const { ts, documents } = this;
    const start = fileName === undefined ? undefined : program.getSourceFile(fileName);
    let dependencies: ReadonlySet<TS.SourceFile> | undefined;
    let changed = false;
    for (const [file, loweredFile] of loweredFiles) {
      const document = documents.of(file);
      if (!document || document.isResolved) continue;
      if (hasOpenCandidates(loweredFile)) {
        if (start && file !== start && !(dependencies ??= dependenciesOf(ts, program, start)).has(file))
          continue;
        const counts = switchCounts.get(document) ?? [];
        switchCounts.set(document, counts);
        const choice = inLoweredView(() => nextChoice(ts, adaptChecker(ts, checker), loweredFile, counts));
        changed = documents.applyChoice(document, choice) || changed;
      }
      document.isResolved = true;
    }
    return changed;
  }
}

/** The files whose types may have changed since the previous program. */
function affectedFiles(
  ts: TypeScript,
  program: TS.Program,
  before: TS.Program | undefined,
): readonly TS.SourceFile[] {
  const files = program.getSourceFiles();
  const old = new Set(before?.getSourceFiles());
  if (old.size !== files.length || before?.getCompilerOptions() !== program.getCompilerOptions())
    return files;
  const edited = files.filter((file) => !old.has(file));
  const wasGlobal = edited.some(({ fileName }) => {
    const former = before.getSourceFile(fileName);
    return !former || affectsGlobalScope(ts, former);
  });
  const reached = [...importersOf(importGraphOf(ts, program), edited)];
  return wasGlobal || reached.some((file) => affectsGlobalScope(ts, file)) ? files : reached;
}

/** The files that the types in `start` can depend on: itself, global files, and their transitive imports. */
function dependenciesOf(ts: TypeScript, program: TS.Program, start: TS.SourceFile): Set<TS.SourceFile> {
  const global = program.getSourceFiles().filter((file) => affectsGlobalScope(ts, file));
  return reachedFrom([start, ...global], (file) => importedFiles(program, file));
}
