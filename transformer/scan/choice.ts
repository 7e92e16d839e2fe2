// Which of the candidates of a file are lowered.
import type * as Ast from "../compiler/ast";
import type { Compiler } from "../compiler/syntax";
import type { Lowering, Notation } from "../notation/code";
import type { Candidate, OperatorCandidate, ScannedFile } from "./scan";

/** For each site of a file, the notation that it is lowered as, if any. */
export type Choice = readonly (Notation | undefined)[];

/** A file as the checker sees it: its nodes are those of a tree with calls in place of the chosen candidates. */
export interface LoweredFile extends ScannedFile {
  readonly choice: Choice;
}

/** The sites that `choice` lowers, each with its lowering. */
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

/** Whether the file has a candidate that a checker must decide on. */
export function hasOpenCandidates({ candidates }: ScannedFile): boolean {
  return candidates.some((candidate) => notationsOf(candidate).length > 0);
}

/**
 * The nodes to ask for the types of a site's operands. In a grafted `a = a.or(b)`, only the second `a`
 * has the narrowed type that the call sees.
 */
export function operandsAsRead(
  ts: Compiler,
  { node, operands }: OperatorCandidate,
): readonly Ast.Expression[] {
  if (!ts.isBinaryExpression(node) || node.operatorToken.kind !== ts.SyntaxKind.EqualsToken) return operands;
  const callee = (node.right as Ast.CallExpression).expression as Ast.PropertyAccessExpression;
  return [callee.expression, ...operands.slice(1)];
}
