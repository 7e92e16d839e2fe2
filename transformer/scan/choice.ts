// Records which candidates in a file are lowered.
import type * as Ast from "../compiler/ast";
import type { Compiler } from "../compiler/syntax";
import type { Lowering, Notation } from "../notation/code";
import type { Candidate, OperatorCandidate, ScannedFile } from "./scan";

/** For each candidate in a file, the notation that it is lowered as, or undefined if it is left unchanged. */
export type Choice = readonly (Notation | undefined)[];

/** A file as the checker sees it: in its tree, the chosen candidates have been replaced by calls. */
export interface LoweredFile extends ScannedFile {
  readonly choice: Choice;
}

/** Returns the node and the lowering of each candidate that `choice` lowers. */
export function chosen(
  { candidates }: ScannedFile,
  choice: Choice,
): [Ast.Expression, Lowering<Ast.Expression>][] {
  return candidates.flatMap(({ node, lowerings }, index) => {
    const notation = choice[index];
    const lowering = notation && lowerings[notation];
    return lowering ? [[node, lowering]] : [];
  });
}

/** The notations that a candidate could be lowered as. */
export function notationsOf({ lowerings }: Candidate): Notation[] {
  return Object.keys(lowerings) as Notation[];
}

/** Whether any candidate could be lowered, so that a checker is needed to decide. */
export function hasOpenCandidates({ candidates }: ScannedFile): boolean {
  return candidates.some((candidate) => notationsOf(candidate).length > 0);
}

/**
 * Returns the nodes to query for the operands' types. After `a |= b` is rewritten to `a = a.or(b)`, only the
 * second `a` has the narrowed type that the call sees.
 */
export function operandsAsRead(
  ts: Compiler,
  { node, operands }: OperatorCandidate,
): readonly Ast.Expression[] {
  if (!ts.isBinaryExpression(node) || node.operatorToken.kind !== ts.SyntaxKind.EqualsToken) return operands;
  const callee = (node.right as Ast.CallExpression).expression as Ast.PropertyAccessExpression;
  return [callee.expression, ...operands.slice(1)];
}
