import type * as Ast from "./ast";
import type { Compiler } from "./syntax";

/** Every node of a tree, parents first. Not recursive, since a long operator chain is a very deep tree. */
export function nodesOf(ts: Compiler, root: Ast.Node): Ast.Node[] {
  const nodes = [root];
  for (const node of nodes) ts.forEachChild(node, (child) => void nodes.push(child));
  return nodes;
}
