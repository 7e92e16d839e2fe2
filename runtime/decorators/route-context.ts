// The settings that a route inherits from decorators: its own, its class's, and those of enclosing routers.
import { treeOf } from "../combinators/tree-filter.js";
import type { Wrapper } from "../combinators/filter.js";
import { routesOf, NO_FOLD } from "../tree/routes.js";
import { flatChildrenOf, type Capture, type Tree } from "../tree/tree.js";
import type { Segment } from "./contract.js";
import type { Mark } from "./marks.js";

export interface RouteContext {
  /** The whole path so far. Each route matches all of it, since each may parse a parameter as another type. */
  readonly path: readonly Segment[];
  /** For each filter that has run as a guard, a tree that extracts the same values without running it again. */
  readonly replays: ReadonlyMap<Tree, Tree>;
  readonly cors: Wrapper | undefined;
  /** From the nearest `@BodySize`. */
  readonly limit: Tree | undefined;
  /** Whether some guard so far reads the body. */
  readonly hasReader: boolean;
}

/** The context, size limit and guards that the decorators of one class or member produce. */
export interface Entry {
  readonly context: RouteContext;
  /** From the `@BodySize` on this class or member itself. */
  readonly limit: Tree | undefined;
  /** These extract nothing. */
  readonly guards: readonly Tree[];
}

export const OUTERMOST: RouteContext = {
  path: [],
  replays: new Map(),
  cors: undefined,
  limit: undefined,
  hasReader: false,
};

export function enter(outer: RouteContext, marks: readonly Mark[], instance: object, title: string): Entry {
  const replays = new Map(outer.replays);
  const size = marks.find((mark) => mark.limit)?.limit;
  const limit = size && treeOf(size, title);
  const guards: Tree[] = [];
  for (const { guard } of marks) {
    if (!guard) continue;
    const tree = pathless(guard(instance), `@Guard on ${title}`);
    if (replays.has(tree)) continue;
    const capture: Capture = { kind: "capture", inner: tree };
    const isBare = tree.kind === "leaf" && tree.arity === 0;
    guards.push(isBare ? tree : capture);
    replays.set(tree, isBare ? { kind: "and", parts: [] } : { kind: "replay", capture });
  }
  const cors = marks.find((mark) => mark.cors)?.cors ?? outer.cors;
  const hasReader = outer.hasReader || guards.some(readsBody);
  return {
    context: { path: outer.path, replays, cors, limit: limit ?? outer.limit, hasReader },
    limit,
    guards,
  };
}

export function readsBody(tree: Tree): boolean {
  return tree.kind === "leaf" ? tree.metadata?.input?.kind === "body" : flatChildrenOf(tree).some(readsBody);
}

export function extend(context: RouteContext, segments: readonly Segment[], title: string): RouteContext {
  const path = [...context.path, ...segments];
  const names = path.flatMap((segment) => (typeof segment === "string" ? [] : [segment.name]));
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated !== undefined) {
    throw new TypeError(
      `The path ${showPath(path)} of ${title} has {${repeated}} twice. Rename one of them.`,
    );
  }
  return { ...context, path };
}

export function showPath(path: readonly Segment[]): string {
  return `/${path.map((segment) => (typeof segment === "string" ? segment : `{${segment.name}}`)).join("/")}`;
}

/**
 * The tree of a guard or a parameter's filter. It must not match path segments, which would change or end the
 * route's path.
 */
export function pathless(filter: unknown, where: string): Tree {
  const tree = treeOf(filter, where);
  if (routesOf(tree, NO_FOLD).every(({ parts, closed }) => parts.length === 0 && !closed)) return tree;
  throw new TypeError(
    `${where} has a filter that matches a path. Write the path in the route's decorator, or read it with path.full().`,
  );
}
