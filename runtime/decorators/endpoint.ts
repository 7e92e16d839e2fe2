// The route of one decorated method.
import { serialized } from "../combinators/serialized.js";
import { treeOf } from "../combinators/tree-filter.js";
import type { Tree } from "../tree/tree.js";
import { method } from "../filters/method.js";
import { segmentTree, sourceTree } from "./arguments.js";
import { sizeChecks } from "./body-size.js";
import type { Source } from "./contract.js";
import type { Member, Placement } from "./marks.js";
import { readsBody, showPath, type RouteContext } from "./route-context.js";

/** The index of the parameter bound to `{name}`, or -1. `_name` also binds to it, unless the path has a `{_name}`. */
function parameterIndexOf(name: string, parameters: readonly Source[], { path }: RouteContext): number {
  const indexOf = (wanted: string): number =>
    parameters.findIndex((source) => source.from === "path" && source.name === wanted);
  const exact = indexOf(name);
  const isReserved = path.some((segment) => typeof segment !== "string" && segment.name === `_${name}`);
  return exact >= 0 || isReserved ? exact : indexOf(`_${name}`);
}

/** `context` holds the route's whole path. */
export function endpointTree(
  instance: object,
  { title, get }: Member,
  { plan: { parameters = [], facts: handlerMetadata, serializer }, filters: findFilters }: Placement,
  methodName: string,
  context: RouteContext,
): Tree {
  const parts = [treeOf(method.is(methodName), title)];
  /** For each value that the route extracts, the index of its parameter, or -1 where it has none. */
  const parameterIndexes: number[] = [];
  for (const segment of context.path) {
    const name = typeof segment === "string" ? undefined : segment.name;
    const index = name === undefined ? -1 : parameterIndexOf(name, parameters, context);
    const source = parameters[index];
    parts.push(segmentTree(segment, source?.from === "path" ? source.type : undefined, title));
    if (name !== undefined) parameterIndexes.push(index);
  }
  parts.push({ kind: "end" });

  const filters = findFilters?.call(instance) ?? [];
  const others = parameters.flatMap((source, index) => {
    if (parameterIndexes.includes(index)) return [];
    if (source.from === "path" && !source.optional) {
      throw new TypeError(
        `${title} takes the path parameter '${source.name}', but its path is ${showPath(context.path)}. Put the ` +
          `instance itself in a @Mount member of a router whose prefix has {${source.name}}, or rename the parameter.`,
      );
    }
    return [{ index, tree: sourceTree(source, filters, context, `Parameter ${index + 1} of ${title}`) }];
  });
  // Read the body last, so that it is not read if another parameter rejects the request.
  for (const { index, tree } of others.sort(
    (a, b) => Number(readsBody(a.tree)) - Number(readsBody(b.tree)),
  )) {
    parts.push(tree);
    parameterIndexes.push(index);
  }
  parts.push(...sizeChecks(context, parts));

  const positions = parameters.map((_, index) => parameterIndexes.indexOf(index));
  // Look the method up on each call: a subclass or a test may have replaced it.
  const handler = (...values: unknown[]): unknown =>
    (get(instance) as (...args: unknown[]) => unknown).apply(
      instance,
      positions.map((position) => values[position]),
    );
  const mayReject = handlerMetadata?.().rejects.length !== 0;
  const tree: Tree = { kind: "map", inner: { kind: "and", parts }, handler, handlerMetadata, mayReject };
  return serializer ? serialized(tree, serializer) : tree;
}
