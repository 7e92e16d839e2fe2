// Maps the nodes of a file as written to those of its lowered tree, and back. Both trees are parsed from one text,
// so a node that was not lowered has the same kind and position in each.
import type TS from "typescript";
import type { TypeScript } from "../../backends/ts5/typescript";
import { nodesOf } from "../../compiler/traverse";

export interface Counterparts {
  /** An operator or a template maps to the call that replaced it. The text of a template maps to itself. */
  lowered(node: TS.Node): TS.Node;
  /** A generated node maps to its nearest ancestor that is in the source. */
  written(node: TS.Node): TS.Node;
}

export function findCounterparts(
  ts: TypeScript,
  written: TS.SourceFile,
  lowered: TS.SourceFile,
): Counterparts {
  const keyOf = ({ pos, end }: TS.Node, kind: TS.SyntaxKind): string => `${kind} ${pos} ${end}`;
  // Reversed, so that the outermost node with a key wins: in `a = a.or(b)`, the `a` that is assigned to.
  const byPosition = new Map(
    nodesOf(ts, lowered)
      .reverse()
      .map((node) => [keyOf(node, node.kind), node]),
  );

  const forward = new Map<TS.Node, TS.Node>();
  const backward = new Map<TS.Node, TS.Node>();
  for (const node of nodesOf(ts, written)) {
    const mayBeCall = ts.isBinaryExpression(node) || ts.isTaggedTemplateExpression(node);
    const match =
      byPosition.get(keyOf(node, node.kind)) ??
      (mayBeCall ? byPosition.get(keyOf(node, ts.SyntaxKind.CallExpression)) : undefined);
    if (match) backward.set(match, node);
    // A long chain is regrouped, so some of its prefixes have no call. Those map to the whole chain.
    const counterpart = match ?? (mayBeCall ? forward.get(node.parent) : undefined);
    if (counterpart) forward.set(node, counterpart);
  }

  return {
    lowered: (node) => forward.get(node) ?? node,
    written(node) {
      const known = ts.findAncestor(node, (each) => backward.has(each));
      return (known && backward.get(known)) ?? node;
    },
  };
}
