// Lists the routes of a tree: each way through it that differs in path or method.
import { explainOverflow } from "../usage/stack-overflow.js";
import type { PathPart } from "./template.js";
import { flatChildrenOf, type Tree } from "./tree.js";

export interface Route<S> {
  readonly parts: readonly PathPart[];
  /** Whether no segment may follow. Otherwise the route is a prefix. */
  readonly closed: boolean;
  /** `undefined` where it takes any. */
  readonly methods: readonly string[] | undefined;
  /** Whether it goes round a filter that rejected, as `optional` and `orElse` do. */
  readonly detour: boolean;
  readonly summary: S;
}

/** How to sum up the filters along a route. */
export interface RouteFold<S> {
  readonly empty: S;
  /** A filter with none inside it. */
  leaf(tree: Tree): S;
  and(first: S, second: S): S;
  /** Alternatives with the same path and methods. */
  or(first: S, second: S): S;
  /** For one use of `tree`: what it makes of each route inside it, or of the second side of a `fallback`. */
  around(tree: Tree): (inner: Route<S>) => S;
  /** The way that `tree` takes where the filter inside it has neither path nor method, if it has one. */
  detour(tree: Tree): S | undefined;
  /** Whether `tree` lets no rejection of the filter inside it out. It then has a detour beside any route. */
  catchesAll?(tree: Tree): boolean;
  /** What becomes of a detour's summary where further segments must follow. */
  beforeSegments?(detour: S): S;
  /** What follows a choice between routes, given the ways on from there. It cannot go back on that choice. */
  afterChoice(next: readonly Route<S>[]): S;
}

/** Choices that are and-ed multiply, and a few dozen would fill the memory. */
const MOST_ROUTES = 250_000;

const NO_PARTS: readonly PathPart[] = [];

/** Every server's start-up lists its routes, in code that is still cold. There, a spread costs many times this. */
function routeOf<S>(
  summary: S,
  parts = NO_PARTS,
  closed = false,
  methods?: readonly string[],
  detour = false,
): Route<S> {
  return { parts, closed, methods, detour, summary };
}

export function routesOf<S>(root: Tree, summing: RouteFold<S>): readonly Route<S>[] {
  type Routes = readonly Route<S>[];
  const { empty } = summing;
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
        return [routeOf(summing.leaf(tree), [tree], tree.kind === "tail")];
      case "end":
        return end;
      case "method":
        return [routeOf(empty, NO_PARTS, false, tree.names)];
      default: {
        if (!("inner" in tree)) return [routeOf(summing.leaf(tree))];
        const routes = inside(tree, tree.inner);
        const catchesAll = summing.catchesAll?.(tree) === true;
        if (catchesAll && routes.length === 1 && isOpen(routes[0]!)) return [routeOf(empty)];
        const summary = !catchesAll && routes.some(isOpen) ? undefined : summing.detour(tree);
        return summary === undefined
          ? routes
          : [...routes, routeOf(summary, NO_PARTS, false, undefined, true)];
      }
    }
  }

  function inside(tree: Tree, inner: Tree): Routes {
    const around = summing.around(tree);
    return visit(inner).map((each) =>
      routeOf(around(each), each.parts, each.closed, each.methods, each.detour),
    );
  }

  /** Alternatives that ask nothing of path or method, such as two kinds of body, are one route. */
  function choose(routes: Routes): Routes {
    if (routes.length < 2 || !routes.every(isOpen)) return routes;
    return [routeOf(routes.map((route) => route.summary).reduce((a, b) => summing.or(a, b)))];
  }

  function follow(firsts: Routes, seconds: Routes): Routes {
    if (firsts === open) return seconds;
    if (firsts.length === 1 && seconds.length === 1) return join(firsts[0]!, empty, seconds[0]!);
    if (firsts.length * seconds.length > MOST_ROUTES) {
      throw new RangeError(`The filter has more than ${MOST_ROUTES} routes, which is too many to list.`);
    }
    const joint = firsts.length > 1 ? summing.afterChoice(seconds) : empty;
    return firsts.flatMap((first) => seconds.flatMap((second) => join(first, joint, second)));
  }

  /** One route, or none where no request could match both. */
  function join(first: Route<S>, joint: S, second: Route<S>): Routes {
    const methods = common(first.methods, second.methods);
    if (methods?.length === 0 || (first.closed && second.parts.some(({ kind }) => kind !== "tail")))
      return [];
    const parts = first.closed || second.parts.length === 0 ? first.parts : first.parts.concat(second.parts);
    const isExtended = first.detour && second.parts.length > 0;
    const before =
      isExtended && summing.beforeSegments ? summing.beforeSegments(first.summary) : first.summary;
    const summary = summing.and(summing.and(before, joint), second.summary);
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

/** False for a detour that leads to no path of its own: it only answers for the others' misses. */
export function isListed(route: Route<unknown>): boolean {
  return !route.detour || !isOpen(route);
}

/** The methods to name a route by. HEAD goes without saying beside GET. */
export function methodsOf({ methods }: Route<unknown>): readonly string[] | undefined {
  return methods?.filter((name) => name !== "HEAD" || !methods.includes("GET"));
}

/** Whether the filter inside `tree` can be gone round. */
export function isSkippable({ kind }: Tree): boolean {
  return kind === "optional" || kind === "orElse";
}

const nothing = (): null => null;

/** For those who want the paths and methods alone. */
export const NO_FOLD: RouteFold<null> = {
  empty: null,
  leaf: nothing,
  and: nothing,
  or: nothing,
  around: () => nothing,
  detour: (tree) => (isSkippable(tree) ? null : undefined),
  afterChoice: nothing,
};
