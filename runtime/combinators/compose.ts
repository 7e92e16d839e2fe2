import { filterOf, treeOf } from "./tree-filter.js";
import type { Filter } from "./filter.js";
import type { Concat, Extracts, ValuesOf } from "../values/values.js";

/**
 * Passes every request and extracts nothing.
 *
 * @example any().map(() => "Hello")
 */
export function any(): Filter<[]> {
  return and();
}

/**
 * All of `filters`, in order: `and(a, b, c)` is `a & b & c`.
 *
 * @example and(get(), path("todos"), path.end())
 */
export function and<Filters extends Extracts[]>(...filters: Filters): Filter<Concat<Filters>> {
  return filterOf({ kind: "and", parts: filters.map((filter) => treeOf(filter, "and")) });
}

/**
 * The first of `filters` that passes: `or(a, b, c)` is `a | b | c`. With none, it is always not-found.
 *
 * @example or(...pages.map((page) => path(page.name).map(() => page.text)))
 */
export function or<Filters extends Extracts[]>(...filters: Filters): Filter<ValuesOf<Filters[number]>> {
  return filterOf({ kind: "or", parts: filters.map((filter) => treeOf(filter, "or")) });
}
