import { filterOf, isFilter, treeOf } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import { usageError } from "../usage/usage-error.js";
import { refuseForeignDecorators, refuseLegacyDecorators, routers } from "../tree/routers.js";
import type { Tree } from "../tree/tree.js";
import type { Extracts } from "../values/values.js";

/** What a filter or a router object extracts. */
type RoutedValues<R> = R extends Extracts<infer T> ? T : [unknown];

/**
 * Any object, except common mistakes: a class or function passed instead of its result, a promise or an
 * array.
 */
type FilterOrRouter = object & { [Symbol.hasInstance]?: never; then?: never; [Symbol.unscopables]?: never };

function routesOf(value: object): Tree {
  if (isFilter(value)) return treeOf(value, "routes");
  const build = routers.get(value);
  if (build) return build();
  if (typeof value === "object" && value !== null) {
    refuseForeignDecorators(value, "routes");
    refuseLegacyDecorators("routes");
  }
  const hint = typeof value === "function" ? " (make one with new, or call the function)" : "";
  throw usageError("routes", `a filter, or an instance of a class with route decorators${hint}`, value);
}

/**
 * The first of `alternatives` that passes. Each is a filter, or an instance of a class with route decorators.
 *
 * @example routes(hello, new Admin(db))
 */
export function routes<Alternatives extends FilterOrRouter[]>(
  ...alternatives: Alternatives
): Filter<RoutedValues<Alternatives[number]>> {
  return filterOf({ kind: "or", parts: alternatives.map(routesOf) });
}
