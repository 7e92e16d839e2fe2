// Lists the routes of a filter tree: one for each distinct combination of path and method filters.
import { explainOverflow } from "../usage/stack-overflow.js";
import type { PathPart } from "./template.js";
import { flatChildrenOf, type Tree } from "./tree.js";

export interface Route<S> {
  readonly parts: readonly PathPart[];
  /** True if no further segment may follow. Otherwise the route matches a prefix. */
  readonly closed: boolean;
  /** `undefined` if any method matches. */
  readonly methods: readonly string[] | undefined;
  /** Whether this is a bypass route: one that skips a filter that rejected, as `optional` and `orElse` do. */
  readonly detour: boolean;
  readonly summary: S;
}

/** Callbacks that fold the filters along a route into a summary `S`. */
export interface RouteFold<S> {
  readonly empty: S;
  /** Summarises a filter that has no children. */
  leaf(tree: Tree): S;
  and(first: S, second: S): S;
  /** Merges alternatives that have the same path and methods. */
  or(first: S, second: S): S;
  /**
   * Called for each node use. Returns a function that summarises each route inside `tree` (for a `fallback`,
   * each route of its second operand).
   */
  around(tree: Tree): (inner: Route<S>) => S;
  /**
   * Summarises the route that bypasses the inner filter of `tree` and has no path or method. `undefined` if
   * there is none.
   */
  detour(tree: Tree): S | undefined;
  /**
   * Whether `tree` handles every rejection of its inner filter. If so, it has a bypass route whatever its
   * inner routes are.
   */
  catchesAll?(tree: Tree): boolean;
  /** Adjusts the summary of a bypass route when more path segments follow it. */
  beforeSegments?(detour: S): S;
  /**
   * Summarises the point after a choice between routes, given the routes that follow. Matching never
   * backtracks into the choice.
   */
  afterChoice(next: readonly Route<S>[]): S;
}

/** Joining alternatives with `and` multiplies the number of routes, so a few dozen could exhaust memory. */
const MAX_ROUTES = 250_000;

const NO_PARTS: readonly PathPart[] = [];

/**
 * Avoids object spread, which is many times slower in unoptimised code. Every server lists its routes at
 * start-up.
 */
function routeOf<S>(
  summary: S,
  parts = NO_PARTS,
  closed = false,
  methods?: readonly string[],
  detour = false,
): Route<S> {
  return { parts, closed, methods, detour, summary };
}

export function routesOf<S>(root: Tree, fold: RouteFold<S>): readonly Route<S>[] {
  type Routes = readonly Route<S>[];
  const { empty } = fold;
  const open = [routeOf(empty)];
  const end = [routeOf(empty, NO_PARTS, true)];

  function visit(tree: Tree): Routes {
    switch (tree.kind) {
      case "and":
        return flatChildrenOf(tree).map(visit).reduce(follow, open);
      case "or":
        return choose(flatChildrenOf(tree).flatMap(visit));
      case "fallback":
        return choose([...visit(tree.parts[0]), ...inside(tree, tree.parts[1])]);
      case "segment":
      case "param":
      case "tail":
        return [routeOf(fold.leaf(tree), [tree], tree.kind === "tail")];
      case "end":
        return end;
      case "method":
        return [routeOf(empty, NO_PARTS, false, tree.names)];
      default: {
        if (!("inner" in tree)) return [routeOf(fold.leaf(tree))];
        const routes = inside(tree, tree.inner);
        const catchesAll = fold.catchesAll?.(tree) === true;
        if (catchesAll && routes.length === 1 && isOpen(routes[0]!)) return [routeOf(empty)];
        const summary = !catchesAll && routes.some(isOpen) ? undefined : fold.detour(tree);
        return summary === undefined
          ? routes
          : [...routes, routeOf(summary, NO_PARTS, false, undefined, true)];
      }
    }
  }

  function inside(tree: Tree, inner: Tree): Routes {
    const around = fold.around(tree);
    return visit(inner).map((each) =>
      routeOf(around(each), each.parts, each.closed, each.methods, each.detour),
    );
  }

  /** Merges alternatives with no path or method filter, such as two body formats, into one route. */
  function choose(routes: Routes): Routes {
    if (routes.length < 2 || !routes.every(isOpen)) return routes;
    return [routeOf(routes.map((route) => route.summary).reduce((a, b) => fold.or(a, b)))];
  }

  function follow(firsts: Routes, seconds: Routes): Routes {
    if (firsts === open) return seconds;
    if (firsts.length === 1 && seconds.length === 1) return join(firsts[0]!, empty, seconds[0]!);
    if (firsts.length * seconds.length > MAX_ROUTES) {
      throw new RangeError(`The filter has more than ${MAX_ROUTES} routes, which is too many to list.`);
    }
    const joint = firsts.length > 1 ? fold.afterChoice(seconds) : empty;
    return firsts.flatMap((first) => seconds.flatMap((second) => join(first, joint, second)));
  }

  /** Concatenates two routes. Returns an empty list if no request could match both. */
  function join(first: Route<S>, joint: S, second: Route<S>): Routes {
    const methods = common(first.methods, second.methods);
    if (methods?.length === 0 || (first.closed && second.parts.some(({ kind }) => kind !== "tail")))
      return [];
    const parts = first.closed || second.parts.length === 0 ? first.parts : first.parts.concat(second.parts);
    const isExtended = first.detour && second.parts.length > 0;
    const before = isExtended && fold.beforeSegments ? fold.beforeSegments(first.summary) : first.summary;
    const summary = fold.and(fold.and(before, joint), second.summary);
    return [routeOf(summary, parts, first.closed || second.closed, methods, first.detour || second.detour)];
  }

  return explainOverflow(() => visit(root));
}

function common(
  first: Route<unknown>["methods"],
  second: Route<unknown>["methods"],
): Route<unknown>["methods"] {
  return first && second ? first.filter((name) => second.includes(name)) : (first ?? second);
}

function isOpen({ parts, closed, methods }: Route<unknown>): boolean {
  return parts.length === 0 && !closed && methods === undefined;
}

/**
 * False for a bypass route with no path or method of its own: it only handles requests that other routes
 * reject.
 */
export function isListed(route: Route<unknown>): boolean {
  return !route.detour || !isOpen(route);
}

/** The methods to display for a route. HEAD is omitted when GET is present. */
export function methodsOf({ methods }: Route<unknown>): readonly string[] | undefined {
  return methods?.filter((name) => name !== "HEAD" || !methods.includes("GET"));
}

/** Whether a request can continue after the inner filter of `tree` rejects. */
export function isSkippable({ kind }: Tree): boolean {
  return kind === "optional" || kind === "orElse";
}

const nothing = (): null => null;

/** A fold that computes no summary, for callers that need only paths and methods. */
export const NO_FOLD: RouteFold<null> = {
  empty: null,
  leaf: nothing,
  and: nothing,
  or: nothing,
  around: () => nothing,
  detour: (tree) => (isSkippable(tree) ? null : undefined),
  afterChoice: nothing,
};
