// Builds the filter tree of an object whose class has route decorators.
import { filterOf, isFilter, treeOf } from "../combinators/tree-filter.js";
import type { Doc } from "../tree/doc.js";
import type { Wrapper } from "../combinators/filter.js";
import { usageError } from "../usage/usage-error.js";
import { refuseForeignDecorators, refuseLegacyDecorators } from "../tree/routers.js";
import type { Tree } from "../tree/tree.js";
import { segmentTree } from "./arguments.js";
import { withSizeChecks } from "./body-size.js";
import { endpointTree } from "./endpoint.js";
import { marksOfClass, memberMarks, membersOf, titleOf, type Mark, type Member } from "./marks.js";
import { enter, extend, OUTERMOST, readsBody, type Entry, type RouteContext } from "./route-context.js";

/** Adjacent routes with the same CORS policy. The policy is applied last, so that it wraps every guard. */
interface RouteGroup {
  readonly tree: Tree;
  readonly cors: Wrapper | undefined;
  /** The innermost size limit. It applies to all these routes only under a guard that reads the body. */
  readonly limit: Tree | undefined;
}

export function buildRouter(instance: object): Tree {
  refuseLegacyDecorators("routes");
  const parts = routerGroups(instance, OUTERMOST, []).map(({ tree, cors }) =>
    cors ? treeOf(cors(filterOf(tree)), "@Cors") : tree,
  );
  return { kind: "or", parts };
}

/** `owners` are the routers that this one is mounted in. */
function routerGroups(instance: object, outer: RouteContext, owners: readonly object[]): RouteGroup[] {
  const title = titleOf(instance);
  if (owners.includes(instance)) throw new TypeError(`${title} is mounted in itself. Remove that @Mount.`);
  refuseForeignDecorators(instance, "routes");
  const marks = marksOfClass(instance);
  const prefix = marks.find((mark) => mark.placement)?.placement?.plan;
  const entry = enter(extend(outer, prefix?.path ?? [], title), marks, instance, title);
  const groups = membersOf(instance).flatMap((member) =>
    memberGroups(instance, member, entry.context, [...owners, instance]),
  );
  return enclose(groups, entry, [...marks, { doc: prefix?.doc }]);
}

function memberGroups(
  instance: object,
  member: Member,
  outer: RouteContext,
  owners: readonly object[],
): RouteGroup[] {
  const { title, marks, placements } = member;
  if (placements.length === 0) {
    throw new TypeError(
      `${title} has @Guard, @Cors, @BodySize or @Doc, but is no route. Add a decorator such as @Get or @Mount.`,
    );
  }
  const entry = enter(outer, marks, instance, title);
  const { context } = entry;
  const groups = placements.flatMap((placement) => {
    const { method, plan } = placement;
    const inner = extend(context, plan.path, title);
    const own = method
      ? [
          {
            tree: endpointTree(instance, member, placement, method, inner),
            cors: context.cors,
            limit: context.limit,
          },
        ]
      : mountedGroups(member.get(instance), inner, title, owners);
    return own.map((group) => ({ ...group, tree: documented(group.tree, plan.doc) }));
  });
  return enclose(groups, entry, marks);
}

function mountedGroups(
  value: unknown,
  context: RouteContext,
  title: string,
  owners: readonly object[],
): RouteGroup[] {
  if (typeof value === "object" && value !== null && memberMarks.has(value)) {
    return routerGroups(value, context, owners);
  }
  if (!isFilter(value)) {
    if (typeof value === "object" && value !== null) refuseForeignDecorators(value, `@Mount on ${title}`);
    throw usageError(
      `@Mount on ${title}`,
      "a filter, or an instance of a class with route decorators",
      value,
    );
  }
  const prefix: Tree = {
    kind: "and",
    parts: context.path.map((each) => segmentTree(each, undefined, title)),
  };
  const hasValues = context.path.some((segment) => typeof segment !== "string");
  const parts: Tree[] = [
    hasValues ? { kind: "capture", inner: prefix } : prefix,
    withSizeChecks(context, treeOf(value, title)),
  ];
  return [{ tree: { kind: "and", parts }, cors: context.cors, limit: context.limit }];
}

/** Groups adjacent routes, so that their guards run once however many routes are tried. */
function enclose(groups: readonly RouteGroup[], entry: Entry, marks: readonly Mark[]): RouteGroup[] {
  const { context, guards } = entry;
  const joined: (Omit<RouteGroup, "tree"> & { parts: Tree[] })[] = [];
  for (const { tree, cors, limit } of groups) {
    const last = joined.at(-1);
    if (last && last.cors === cors && (last.limit === limit || !context.hasReader)) last.parts.push(tree);
    else joined.push({ parts: [tree], cors, limit });
  }
  return joined.map(({ parts, cors, limit }) => {
    // A guard that reads the body must apply the route's own limit, although that is declared further in.
    const size = guards.some(readsBody) ? limit : entry.limit;
    const checks = size ? [size, ...guards] : guards;
    const checked: Tree = { kind: "and", parts: [...checks, { kind: "or", parts }] };
    return { tree: marks.reduceRight<Tree>((tree, { doc }) => documented(tree, doc), checked), cors, limit };
  });
}

function documented(inner: Tree, doc: Doc | undefined): Tree {
  return doc ? { kind: "layer", inner, layer: { doc } } : inner;
}
