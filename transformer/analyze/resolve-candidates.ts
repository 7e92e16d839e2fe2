// Decides which sites are about filters. The types that decide it depend on what is lowered: left alone,
// `a & b` on filters is a number; lowered, `a & b` on numbers is an error. So we guess, ask a checker,
// and repeat until the answers agree with the guess.
import type * as Ast from "../compiler/ast";
import type { Checker } from "../compiler/checker";
import type { Compiler } from "../compiler/syntax";
import type { Notation } from "../notation/code";
import { notationsOf, operandsAsRead, type Choice, type LoweredFile } from "../scan/choice";
import { skipParentheses } from "../scan/expressions";
import type { Candidate, ScannedFile } from "../scan/scan";
import { isFilter, notationOf } from "./recognize";

/** Circular types could make a site change sides for ever. After this many changes it stays. */
const MAX_CHANGES = 4;

/** In a file that imports the framework, most candidates are about filters. In any other, few are. */
export function firstGuess({ candidates }: ScannedFile, importsFramework: boolean): Choice {
  return candidates.map((candidate) => (importsFramework ? notationsOf(candidate)[0] : undefined));
}

/** What `checker` makes of a variant's sites. `changes` counts, from round to round, how often each changed sides. */
export function nextChoice(
  ts: Compiler,
  checker: Checker,
  loweredFile: LoweredFile,
  changes: number[],
): Choice {
  return choose(ts, checker, loweredFile).map((wanted, index) => {
    if (wanted === loweredFile.choice[index]) return wanted;
    const count = (changes[index] = (changes[index] ?? 0) + 1);
    return count <= MAX_CHANGES ? wanted : loweredFile.choice[index];
  });
}

/**
 * One operand that is a filter decides a chain, so this checks few of the handlers in it. Whether the
 * other operands fit is left to the real check.
 */
function choose(ts: Compiler, checker: Checker, { candidates }: LoweredFile): Choice {
  const byNode = new Map<Ast.Node, Candidate>(candidates.map((candidate) => [candidate.node, candidate]));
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

  function givesFilter(operand: Ast.Expression): boolean {
    const inner = byNode.get(skipParentheses(ts, operand));
    if (inner && loweredAs(inner)) return true;
    return (
      inner?.kind !== "operator" && isFilter(ts, checker, checker.getTypeAtLocation(operand)) !== "never"
    );
  }

  return candidates.map(loweredAs);
}
