// Decides which candidates of a program to lower. Each round of checking creates a new program.
import type TS from "typescript";
import { usersOf } from "../../analyze/import-graph";
import { firstGuess, nextChoice } from "../../analyze/resolve-candidates";
import type { Checker } from "../../compiler/checker";
import { hasOpenCandidates, type LoweredFile } from "../../scan/choice";
import { adaptChecker } from "./checker";
import { FileState } from "./file-state";
import { deriveProgram, secondaryCheckerOf } from "./internals";
import { importGraphOf } from "./program";
import type { TypeScript } from "./typescript";

export interface LoweredProgram {
  /** The program with the chosen candidates lowered to calls. Its own checker has not been queried. */
  readonly program: TS.Program;
  /** Keyed by the source files of `program`. A file that cannot reference a filter may have no entry. */
  readonly loweredFiles: ReadonlyMap<TS.SourceFile, LoweredFile>;
}

interface Entry {
  readonly file: TS.SourceFile;
  readonly state: FileState;
  loweredFile: LoweredFile;
  /** How many times each candidate has switched between lowered and not lowered. */
  readonly switchCounts: number[];
}

/** Returns undefined for a program that does not use the framework. */
export function resolveCandidates(
  ts: TypeScript,
  original: TS.Program,
  host?: TS.CompilerHost,
): LoweredProgram | undefined {
  const { importers: likely, users } = usersOf(importGraphOf(ts, original));
  if (users.length === 0) return undefined;

  const entries = users
    .filter((file) => !file.isDeclarationFile && !(file.flags & ts.NodeFlags.JsonFile))
    .map((file): Entry => {
      const state = FileState.of(ts, file);
      const guess = firstGuess(state.unlowered, likely.has(file));
      return { file, state, loweredFile: state.latest ?? state.loweredFile(guess), switchCounts: [] };
    });
  const open = entries.filter(({ state }) => hasOpenCandidates(state.unlowered));

  for (;;) {
    const replaced = open.filter(({ file, loweredFile }) => file !== loweredFile.file);
    const files = new Map(replaced.map(({ file, loweredFile }) => [file, loweredFile.file]));
    const program = files.size > 0 ? deriveProgram(ts, original, host, files) : original;
    if (open.length === 0 || !resolveRound(ts, adaptChecker(ts, secondaryCheckerOf(ts, program)), open)) {
      return {
        program,
        loweredFiles: new Map(entries.map(({ loweredFile }) => [loweredFile.file, loweredFile])),
      };
    }
  }
}

/** Runs one round of resolution. Returns whether the choice changed for any candidate. */
function resolveRound(ts: TypeScript, checker: Checker, entries: readonly Entry[]): boolean {
  let changed = false;
  for (const entry of entries) {
    const { state, loweredFile, switchCounts } = entry;
    entry.loweredFile = state.loweredFile(nextChoice(ts, checker, loweredFile, switchCounts));
    changed ||= entry.loweredFile !== loweredFile;
  }
  return changed;
}
