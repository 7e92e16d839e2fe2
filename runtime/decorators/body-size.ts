// Enforces `@BodySize` on a route that has no body reader to do so.
import { reject } from "../core/rejection.js";
import type { Tree } from "../core/tree.js";
import { readsBody, type Scope } from "./scope.js";

const DECLARED_SIZE: Tree = {
  kind: "leaf",
  arity: 0,
  read: ({ request, scope: { bodyLimit } }) =>
    Number(request.field("content-length")) > bodyLimit
      ? reject(413, `The body is larger than the limit of ${bodyLimit} bytes.`)
      : undefined,
  about: { rejects: [413] },
};

/** What must pass, besides `filters`, for a route in `scope` to keep to its limit. It extracts nothing. */
export function sizeChecks(scope: Scope, filters: readonly Tree[]): Tree[] {
  return scope.limit && !scope.hasReader && !filters.some(readsBody) ? [DECLARED_SIZE] : [];
}
