// Decides which candidates (operator expressions and tagged templates) operate on filters, and so are lowered to
// method calls. The result for one file is its `Choice`.
//
// The types needed for that depend on what is lowered: `a & b` on filters has type number until it is lowered, and
// `a & b` on numbers is an error once it is. So the caller starts from a guess, type-checks it, and repeats until
// the choice stops changing.
import type * as Ast from "../compiler/ast";
import type { Checker } from "../compiler/checker";
import type { Compiler } from "../compiler/syntax";
import type { Notation } from "../notation/code";
import { notationsOf, operandsAsRead, type Choice, type LoweredFile } from "../scan/choice";
import { skipParentheses } from "../scan/expressions";
import type { Candidate, ScannedFile } from "../scan/scan";
import { isFilter, notationOf } from "./recognize";

/** With circular types a candidate could flip for ever, so its choice is frozen after this many changes. */
const MAX_CHANGES = 4;

/**
 * Lowers every candidate in a file that imports the framework, where most are filters, and none elsewhere.
 */
export function firstGuess({ candidates }: ScannedFile, importsFramework: boolean): Choice {
  return candidates.map((candidate) => (importsFramework ? notationsOf(candidate)[0] : undefined));
}

/**
 * Computes the next round's choice from the types in `loweredFile`. `changes` is kept between rounds and
 * counts how many times each candidate's choice has changed.
 */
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
 * A chain is lowered as soon as one operand is a filter, so few of its handlers need type-checking here.
 * Mismatched operands are reported later, by the full check.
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
