// The plugin as an ordinary `before` transformer, for hosts that cannot replace the program. The host's program is
// left unchanged, and a lowered copy of it decides what to emit.
import { dirname, resolve } from "node:path";
import type TS from "typescript";
import { diagnose, isSuperseded } from "../../check/diagnostics";
import { InjectedArguments, type Options } from "../../codegen/injected-arguments";
import { declaresReplies } from "../../codegen/options";
import type { LoweredFile } from "../../scan/choice";
import { scanFile } from "../../scan/scan";
import { stampOf } from "../runner/files";
import { adaptChecker } from "./checker";
import { startsOf, toDiagnostic } from "./diagnostics";
import { emitLowerings } from "./emit";
import { deriveProgram } from "./internals";
import { compilerFor } from "./load";
import { resolveCandidates, type LoweredProgram } from "./lower-program";
import { adaptProgram } from "./program";
import { visibleFrom } from "./project/dependencies";
import { toCompileError } from "./project/errors";
import { Project } from "./project/project";
import { addErrors, isTransformed } from "./transform-program";
import type { TypeScript } from "./typescript";

interface Analysis {
  readonly loweredProgram: LoweredProgram | undefined;
  readonly injected: InjectedArguments;
}

/** Cached by program, since some hosts create a new transformer for every file. */
const analyses = new WeakMap<TS.Program, Analysis>();
/** The stamps of a host program's files, taken when the program was first passed in. */
const stamps = new WeakMap<TS.Program, Map<string, string | undefined>>();
/** The project that replaces a host program once that is out of date. */
const projects = new WeakMap<TS.Program, Project>();

/** The compiler gives a transformer no way to report errors, so by default they are thrown. */
export function createEmitTransformer(
  ts: TypeScript,
  program: TS.Program,
  options: Options,
  report = throwErrors,
): TS.TransformerFactory<TS.SourceFile> {
  if (!stamps.has(program)) {
    stamps.set(
      program,
      new Map(program.getSourceFiles().map(({ fileName }) => [fileName, stampOf(fileName)])),
    );
  }
  return (context) => (file) => {
    if (isTransformed(program)) return file;
    const found = scanFile(ts, ts.getOriginalNode(file) as TS.SourceFile);
    const { candidates, logicalExpressions, discarded, decorators } = found;
    const calls = declaresReplies(options) ? found.allCalls : found.calls;
    if ([candidates, logicalExpressions, discarded, calls, decorators].every((list) => list.length === 0))
      return file;

    const { loweredProgram, injected } = analysisOf(ts, program, file, options);
    const lowered = loweredProgram?.program.getSourceFile(file.fileName);
    const loweredFile = lowered && loweredProgram?.loweredFiles.get(lowered);
    if (!loweredProgram || !loweredFile) return file;

    const errors = unsuppressedErrors(ts, loweredProgram.program, loweredFile, injected);
    if (errors.length > 0) report(errors, ts);
    return emitLowerings(ts, context, file, found, loweredFile.choice, injected.of(loweredFile));
  };
}

function unsuppressedErrors(
  ts: TypeScript,
  program: TS.Program,
  loweredFile: LoweredFile,
  injected: InjectedArguments,
): TS.Diagnostic[] {
  const errors = diagnose(ts, adaptChecker(ts, program.getTypeChecker()), loweredFile, injected);
  if (errors.length === 0) return [];
  // Only a full check of the file applies `@ts-expect-error`.
  const reported = program.getSemanticDiagnostics(loweredFile.file);
  // The host does not report the compiler's errors, so one that they supersede must still be reported here.
  return errors
    .filter(
      (error) =>
        isSuperseded(error, startsOf(reported)) ||
        reported.some(({ code, start }) => code === error.code && start === error.span.pos),
    )
    .map((error) => toDiagnostic(ts, loweredFile.file, error));
}

function throwErrors(errors: readonly TS.Diagnostic[], ts: TypeScript): void {
  throw toCompileError(ts, errors);
}

/** The `typescript` of the project that `program` belongs to, or else the one beside this package. */
export function loadCompiler(program: TS.Program): TypeScript {
  const config = configPath(program);
  return compilerFor(config ? dirname(config) : program.getCurrentDirectory());
}

function analysisOf(ts: TypeScript, hosted: TS.Program, file: TS.SourceFile, options: Options): Analysis {
  const program = currentProgram(ts, hosted, file);
  let analysis = analyses.get(program);
  const known = analysis?.injected.options;
  if (!analysis || known?.describe !== options.describe || known?.replies !== options.replies) {
    // A copy, since the host's own checker must not gain our errors.
    const loweredProgram = resolveCandidates(ts, deriveProgram(ts, program, undefined, new Map()));
    const injected = new InjectedArguments(ts, adaptProgram(ts, loweredProgram?.program ?? program), options);
    if (loweredProgram) addErrors(ts, loweredProgram, injected);
    analyses.set(program, (analysis = { loweredProgram, injected }));
  }
  return analysis;
}

/**
 * A loader keeps its first program through later edits, and passes an empty one if it only transpiles. Once either
 * is detected, this returns a program of the project as it is on disk, with the host's text for `file`.
 */
function currentProgram(ts: TypeScript, hosted: TS.Program, file: TS.SourceFile): TS.Program {
  let project = projects.get(hosted);
  if (!project) {
    if (isCurrent(ts, hosted, file)) return hosted;
    const config = configPath(hosted);
    const roots = config ? [] : hosted.getRootFileNames();
    project = new Project(ts, config, { adapt: () => hosted.getCompilerOptions() }, roots);
    projects.set(hosted, project);
  }
  return project.programWith(resolve(file.fileName), file.text);
}

function isCurrent(ts: TypeScript, hosted: TS.Program, file: TS.SourceFile): boolean {
  const known = hosted.getSourceFile(file.fileName);
  if (known?.text !== file.text) return false;
  // Compares stamps and not texts, since the host's program may hold text that was never on disk.
  const first = stamps.get(hosted);
  return visibleFrom(ts, hosted, known).every(({ fileName }) => first?.get(fileName) === stampOf(fileName));
}

function configPath(program: TS.Program): string | undefined {
  const { configFilePath } = program.getCompilerOptions();
  return typeof configFilePath === "string"
    ? resolve(program.getCurrentDirectory(), configFilePath)
    : undefined;
}
