// Pairs the nodes of a file as written with those of its lowered tree. Both are parses of one text, so a node
// that was not lowered has the same kind and place in each.
import type TS from "typescript";
import { nodesOf } from "../../backends/ts5/project/fatal";
import type { TypeScript } from "../../backends/ts5/typescript";

export interface Counterparts {
  /** An operator or a template gives the call that it became. The text of a template gives itself. */
  lowered(node: TS.Node): TS.Node;
  /** A node that nobody wrote gives the nearest one around it that someone did. */
  written(node: TS.Node): TS.Node;
}

export function pair(ts: TypeScript, plain: TS.SourceFile, lowered: TS.SourceFile): Counterparts {
  const keyOf = ({ pos, end }: TS.Node, kind: TS.SyntaxKind): string => `${kind} ${pos} ${end}`;
  // Backwards, so that the outermost of equals stays: in `a = a.or(b)`, the `a` that is assigned to.
  const byPlace = new Map(
    nodesOf(ts, lowered)
      .reverse()
      .map((node) => [keyOf(node, node.kind), node]),
  );

  const forward = new Map<TS.Node, TS.Node>();
  const backward = new Map<TS.Node, TS.Node>();
  for (const node of nodesOf(ts, plain)) {
    const mayBeCall = ts.isBinaryExpression(node) || ts.isTaggedTemplateExpression(node);
    const match =
      byPlace.get(keyOf(node, node.kind)) ??
      (mayBeCall ? byPlace.get(keyOf(node, ts.SyntaxKind.CallExpression)) : undefined);
    if (match) backward.set(match, node);
    // A long chain is regrouped, so some of its beginnings are no call. The whole chain answers for those.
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
