// What a runtime's own server needs to know of the filter that it serves.
import { nodeUsesOf } from "../../dispatch/node-uses.js";
import type { Tree } from "../../tree/tree.js";

/** Iterative, because a tree may be thousands deep. */
export function subtreesOf(tree: Tree): Tree[] {
  const uses = [nodeUsesOf(tree).root];
  for (const { children } of uses) for (const child of children) uses.push(child);
  return uses.map((use) => use.tree);
}

/** Whether a filter or wrapper may ask for the client's address. Other servers save the cost of looking it up. */
export function readsClient(tree: Tree): boolean {
  return subtreesOf(tree).some((each) =>
    each.kind === "layer" ? each.layer.readsClient : each.kind === "leaf" && each.readsClient,
  );
}
