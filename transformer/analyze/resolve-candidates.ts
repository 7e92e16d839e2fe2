// Decides which sites are about filters. The types that decide it depend on what is lowered: left alone,
// `a & b` on filters is a number; lowered, `a & b` on numbers is an error. So we guess, ask a checker,
// and repeat until the answers agree with the guess.
import type TS from "typescript";
import { operandsAsRead } from "../backends/ts5/rewrite-ast";
import { spareCheckerOf, deriveProgram, type Compiler } from "../backends/ts5/internals";
import type { Notation } from "../notation/code";
import { usersOf } from "./import-graph";
import { isFilter, notationOf } from "./recognize";
import { skipParentheses, type Candidate } from "../scan/scan";
import { FileState, type Choice, type LoweredFile } from "../backends/ts5/file-state";

export interface LoweredProgram {
  /** The program with calls in place of notations. Its own checker has been asked nothing. */
  readonly program: TS.Program;
  /** By the file as it is in `program`. A file that can see no filter may have none. */
  readonly loweredFiles: ReadonlyMap<TS.SourceFile, LoweredFile>;
}

interface Entry {
  readonly file: TS.SourceFile;
  readonly state: FileState;
  loweredFile: LoweredFile;
  /** How often each site has changed sides. */
  readonly changes: number[];
}

/** Circular types could make a site change sides for ever. After this many changes it stays. */
const MOST_CHANGES = 4;

/** Gives nothing for a program that does not use the framework. */
export function resolveCandidates(
  ts: Compiler,
  original: TS.Program,
  host?: TS.CompilerHost,
): LoweredProgram | undefined {
  const { importers: likely, users } = usersOf(ts, original);
  if (users.length === 0) return undefined;

  const entries = users
    .filter((file) => !file.isDeclarationFile && !(file.flags & ts.NodeFlags.JsonFile))
    .map((file): Entry => {
      const state = FileState.of(ts, file);
      const guess = state.plain.candidates.map((candidate) =>
        likely.has(file) ? notationsOf(candidate)[0] : undefined,
      );
      return { file, state, loweredFile: state.latest ?? state.loweredFile(guess), changes: [] };
    });
  const open = entries.filter(({ state }) =>
    state.plain.candidates.some((candidate) => notationsOf(candidate).length > 0),
  );

  for (;;) {
    const exchanged = open.filter(({ file, loweredFile }) => file !== loweredFile.file);
    const files = new Map(exchanged.map(({ file, loweredFile }) => [file, loweredFile.file]));
    const program = files.size > 0 ? deriveProgram(ts, original, host, files) : original;
    if (open.length === 0 || !revise(ts, spareCheckerOf(ts, program), open)) {
      return {
        program,
        loweredFiles: new Map(entries.map(({ loweredFile }) => [loweredFile.file, loweredFile])),
      };
    }
  }
}

export function notationsOf({ lowerings }: Candidate): Notation[] {
  return Object.keys(lowerings) as Notation[];
}

/** One round. Gives whether any site changed sides. */
function revise(ts: Compiler, checker: TS.TypeChecker, entries: readonly Entry[]): boolean {
  let changed = false;
  for (const entry of entries) {
    const { state, loweredFile, changes } = entry;
    entry.loweredFile = state.loweredFile(nextChoice(ts, checker, loweredFile, changes));
    changed ||= entry.loweredFile !== loweredFile;
  }
  return changed;
}

/** What `checker` makes of a variant's sites. `changes` counts, from round to round, how often each changed sides. */
export function nextChoice(
  ts: Compiler,
  checker: TS.TypeChecker,
  loweredFile: LoweredFile,
  changes: number[],
): Choice {
  return choose(ts, checker, loweredFile).map((wanted, index) => {
    if (wanted === loweredFile.choice[index]) return wanted;
    const count = (changes[index] = (changes[index] ?? 0) + 1);
    return count <= MOST_CHANGES ? wanted : loweredFile.choice[index];
  });
}

/**
 * One operand that is a filter decides a chain, so this checks few of the handlers in it. Whether the
 * other operands fit is left to the real check.
 */
function choose(ts: Compiler, checker: TS.TypeChecker, { candidates }: LoweredFile): Choice {
  const byNode = new Map<TS.Node, Candidate>(candidates.map((candidate) => [candidate.node, candidate]));
  const answers = new Map<Candidate, Notation | undefined>();

  function loweredAs(candidate: Candidate): Notation | undefined {
    if (notationsOf(candidate).length === 0) return undefined;
    if (!answers.has(candidate)) answers.set(candidate, writtenIn(candidate));
    const notation = answers.get(candidate);
    return notation && candidate.lowerings[notation] && notation;
  }

  function writtenIn(candidate: Candidate): Notation | undefined {
    if (candidate.kind === "template") return notationOf(ts, checker, candidate.tag);
    return operandsAsRead(ts, candidate).some(givesFilter) ? "operator" : undefined;
  }

  function givesFilter(operand: TS.Expression): boolean {
    const inner = byNode.get(skipParentheses(ts, operand));
    if (inner && loweredAs(inner)) return true;
    return (
      inner?.kind !== "operator" && isFilter(ts, checker, checker.getTypeAtLocation(operand)) !== "never"
    );
  }

  return candidates.map(loweredAs);
}
