import { treeOf } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import { isListed, methodsOf, routesOf } from "../tree/routes.js";
import { templateOf } from "../tree/template.js";
import type { Values } from "../values/values.js";
import { docOf, OUTLINES } from "./outline.js";

export interface RouteDescription {
  /** Such as "GET", or "*" if the route accepts any method. */
  readonly method: string;
  /** Such as `/book/{id}`. */
  readonly path: string;
  /** Whether the route also matches longer paths. */
  readonly prefix: boolean;
  readonly summary: string | undefined;
  readonly tags: readonly string[];
}

/**
 * Lists the routes of `filter` in written order, whichever notation built them.
 *
 * @example console.table(describe(api));
 */
export function describe(filter: Filter<Values>): RouteDescription[] {
  return routesOf(treeOf(filter, "describe"), OUTLINES)
    .filter(isListed)
    .flatMap((route) => {
      const { summary, tags = [] } = docOf(route.summary);
      const path = templateOf(route.parts);
      return (methodsOf(route) ?? ["*"]).map((method) => ({
        method,
        path,
        prefix: !route.closed,
        summary,
        tags,
      }));
    });
}
