// Enforces `@BodySize` on a route that has no body reader to do so.
import { reject } from "../errors/rejection.js";
import { flatChildrenOf, type Tree } from "../tree/tree.js";
import { readsBody, type RouteContext } from "./route-context.js";

const DECLARED_SIZE: Tree = {
  kind: "leaf",
  arity: 0,
  read: ({ request, scope: { bodyLimit } }) =>
    Number(request.headerValue("content-length")) > bodyLimit
      ? reject(413, `The body is larger than the limit of ${bodyLimit} bytes.`)
      : undefined,
  metadata: { rejects: [413] },
};

/** The checks needed, in addition to `filters`, to enforce the size limit of `context`. They extract nothing. */
export function sizeChecks(context: RouteContext, filters: readonly Tree[]): Tree[] {
  return context.limit && !context.hasReader && !filters.some(readsBody) ? [DECLARED_SIZE] : [];
}

/** Adds the size check to each route of a mounted filter that would not otherwise enforce the limit. */
export function withSizeChecks(context: RouteContext, filter: Tree): Tree {
  return context.limit && !context.hasReader ? checked(filter) : filter;
}

function enforcesLimit(tree: Tree): boolean {
  if (tree.kind === "leaf") return tree === DECLARED_SIZE || readsBody(tree);
  return flatChildrenOf(tree).some(enforcesLimit);
}

function checked(tree: Tree): Tree {
  // Wrappers and `recover` must see this 413, as they see one from a body reader.
  if (tree.kind === "layer" || tree.kind === "recover") return { ...tree, inner: checked(tree.inner) };
  if (tree.kind === "or") return { kind: "or", parts: flatChildrenOf(tree).map(checked) };
  if (!enforcesLimit(tree)) return { kind: "and", parts: [DECLARED_SIZE, tree] };
  switch (tree.kind) {
    case "map":
      return { ...tree, inner: checked(tree.inner) };
    case "fallback":
      return { kind: "fallback", parts: [checked(tree.parts[0]), checked(tree.parts[1])] };
    case "and": {
      const parts = flatChildrenOf(tree);
      const last = parts.findLastIndex(enforcesLimit);
      if (parts.findIndex(enforcesLimit) < last) return tree;
      return { kind: "and", parts: parts.map((part, index) => (index === last ? checked(part) : part)) };
    }
    default:
      return tree;
  }
}
