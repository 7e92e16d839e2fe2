// The plugin as a program transformer: the compiler checks and emits the lowered program.
import type TS from "typescript";
import { diagnose, appliesToUncheckedJs, isSuperseded, type PluginError } from "../../check/diagnostics";
import { InjectedArguments, type Options } from "../../codegen/injected-arguments";
import { adaptChecker } from "./checker";
import { startsOf, toDiagnostic } from "./diagnostics";
import { emitLowerings } from "./emit";
import { clearVersionSuffixes, addVersionSuffixes } from "./incremental";
import { extendDiagnostics, extendPlainJsDiagnostics } from "./internals";
import { resolveCandidates, type LoweredProgram } from "./lower-program";
import { adaptProgram } from "./program";
import type { TypeScript } from "./typescript";

const patchedPrograms = new WeakSet<TS.Program>();

/** Whether `program` came from `transformProgram`, and so emits calls by itself. */
export function isTransformed(program: TS.Program): boolean {
  return patchedPrograms.has(program);
}

/** Marks a compiler host whose files the editor plugin has lowered. All copies of this package share the symbol. */
export const EDITOR_HOST = Symbol.for("weft-http/editor host");

/** Wraps the search for a file's errors. The editor uses it to switch to the lowered view and to log exceptions. */
type ErrorSearchWrapper = (find: () => PluginError[]) => PluginError[];

/** Patches the program to report the plugin's errors along with its own. */
export function addErrors(
  ts: TypeScript,
  { program, loweredFiles }: LoweredProgram,
  injected: InjectedArguments,
  wrapSearch: ErrorSearchWrapper = (find) => find(),
): void {
  const checker = program.getTypeChecker();
  const errorsIn = (file: TS.SourceFile): PluginError[] => {
    const loweredFile = loweredFiles.get(file);
    return loweredFile
      ? wrapSearch(() => diagnose(ts, adaptChecker(ts, checker), loweredFile, injected))
      : [];
  };
  extendDiagnostics(checker, (file, found) =>
    errorsIn(file)
      .filter((error) => !isSuperseded(error, startsOf(found)))
      .map((error) => toDiagnostic(ts, file, error)),
  );
  extendPlainJsDiagnostics(ts, program, (file) =>
    errorsIn(file)
      .filter(appliesToUncheckedJs)
      .map((error) => toDiagnostic(ts, file, error)),
  );
}

export function transformProgram(
  ts: TypeScript,
  original: TS.Program,
  host: TS.CompilerHost | undefined,
  options: Options,
): TS.Program {
  const isLowered = isTransformed(original) || (host !== undefined && EDITOR_HOST in host);
  if (isLowered) return original;
  const loweredProgram = resolveCandidates(ts, original, host);
  if (!loweredProgram) {
    clearVersionSuffixes(original);
    return original;
  }
  addVersionSuffixes(ts, loweredProgram, options);
  return patchProgram(ts, loweredProgram, options);
}

/** Patches a lowered program to report the plugin's errors and to emit the lowered calls. */
export function patchProgram(
  ts: TypeScript,
  loweredProgram: LoweredProgram,
  options: Options,
  wrapSearch?: ErrorSearchWrapper,
): TS.Program {
  const { program, loweredFiles } = loweredProgram;
  patchedPrograms.add(program);
  const injected = new InjectedArguments(ts, adaptProgram(ts, program), options);
  addErrors(ts, loweredProgram, injected, wrapSearch);

  const emitCalls: TS.TransformerFactory<TS.SourceFile> = (context) => (file) => {
    const loweredFile = loweredFiles.get(file);
    return loweredFile
      ? emitLowerings(ts, context, file, loweredFile, loweredFile.choice, injected.of(loweredFile))
      : file;
  };
  const emit = program.emit.bind(program);
  // `rest` holds arguments that builders pass but the public signature omits.
  program.emit = (file, write, token, onlyDeclarations, transformers, ...rest: []) => {
    const before = [emitCalls, ...(transformers?.before ?? [])];
    return emit(file, write, token, onlyDeclarations, { ...transformers, before }, ...rest);
  };
  return program;
}
