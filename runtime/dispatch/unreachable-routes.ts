// Finds routes that no request can reach, because an earlier route takes all their requests. If the earlier route
// might reject a request that the later one would accept, nothing is reported.
import type { HandlerFacts, JsonSchema } from "../tree/metadata.js";
import { int, Unparsed, uuid, type Parser } from "../values/parser.js";
import { reject } from "../errors/rejection.js";
import { isSkippable, methodsOf, routesOf, type Route, type RouteFold } from "../tree/routes.js";
import { templateOf, type PathPart } from "../tree/template.js";
import type { Tree } from "../tree/tree.js";

/** One token for each node on a route that may reject. Routes that go through the same node share its token. */
type Risks = readonly symbol[];

const NONE: Risks = [];
const risk = (): Risks => [Symbol()];

/** Not a risk of rejection: it marks the extra route on which a `recover` answers. */
const RECOVERED = Symbol();

function mayReject(tree: Tree): boolean {
  if (tree.kind === "leaf") return tree.metadata?.rejects.length !== 0;
  if (tree.kind === "layer")
    return tree.layer.enclose !== undefined && tree.layer.metadata?.rejects.length !== 0;
  if (tree.kind === "map")
    return tree.mayReject ? !neverRejects(tree.handlerMetadata?.()) : isUntyped(tree.handlerMetadata?.());
  return tree.kind === "peek" || tree.kind === "fallback";
}

/** A result of type `any` may be a rejection without a compile error, even in `map`. */
function isUntyped(handlerMetadata: HandlerFacts | undefined): boolean {
  return (
    handlerMetadata?.answers.some(({ status, media }) => status === undefined && media === "*/*") === true
  );
}

/** Whether a handler's return type rules out a rejection. A wide type such as `{}` does not. */
function neverRejects(handlerMetadata: HandlerFacts | undefined): boolean {
  if (handlerMetadata?.rejects.length !== 0) return false;
  const isNarrow = (schema: JsonSchema | undefined): boolean => {
    if (typeof schema?.$ref === "string")
      return isNarrow(handlerMetadata.$defs?.[schema.$ref.slice("#/$defs/".length)]);
    const members = (schema?.anyOf ?? schema?.oneOf) as JsonSchema[] | undefined;
    if (members) return members.every(isNarrow);
    if (schema?.type !== "object") return schema?.type !== undefined;
    return ((schema.required ?? []) as string[]).some((name) => !(name in reject()));
  };
  // Only a plain value can have such a wide type, and plain values are sent with 200.
  return handlerMetadata.answers.every(
    ({ status, media, schema }) => status !== 200 || media !== "application/json" || isNarrow(schema),
  );
}

/** Whether `tree` is a `recover` or an `orElse` that is known to handle every rejection, and so every path. */
function catchesAll(tree: Tree): boolean {
  if (tree.kind === "recover") return neverRejects(tree.handlerMetadata?.());
  // Its function returns a tuple, and a rejection is never assignable to a tuple.
  return tree.kind === "orElse" && tree.handlerMetadata?.().rejects.length === 0;
}

function detourOf(tree: Tree): Risks | undefined {
  if (catchesAll(tree)) return tree.kind === "recover" ? [RECOVERED] : NONE;
  return isSkippable(tree) ? risk() : undefined;
}

const RISKS: RouteFold<Risks> = {
  empty: NONE,
  leaf: (tree) => (mayReject(tree) ? risk() : NONE),
  and: (first, second) => (second.length === 0 ? first : [...first, ...second]),
  or: (first, second) => (first.length > 0 && second.length > 0 ? risk() : []),
  around(tree) {
    const own = mayReject(tree) ? risk() : NONE;
    return ({ summary }) => RISKS.and(summary, own);
  },
  detour: detourOf,
  catchesAll,
  // If the filter inside a `recover` matches those segments itself, it passes, and the rest of the path may fail.
  beforeSegments: (detour) => (detour.includes(RECOVERED) ? risk() : detour),
  afterChoice: (next) => (next.some(({ summary }) => summary.length > 0) ? risk() : []),
};

/** The earlier routes, by their path filters. Most nodes are leaves, so the maps are made on demand. */
interface Trie {
  literals?: Map<string, Trie>;
  params?: Map<Parser, Trie>;
  /** The path filter that leads here. */
  readonly part: PathPart | undefined;
  readonly routes: Route<Risks>[];
}

/** Thousands of routes may share a path and differ only in their guards. Each is compared with at most this many. */
const MAX_RIVALS = 64;

const BUILT_IN: readonly Parser[] = [String, Number, Boolean, BigInt, int, uuid];

const emptyTrie = (part?: PathPart): Trie => ({ literals: undefined, params: undefined, part, routes: [] });

function descend(trie: Trie, part: PathPart): Trie {
  if (part.kind === "tail") return trie;
  const edges: Map<unknown, Trie> =
    part.kind === "segment"
      ? (trie.literals ??= new Map<string, Trie>())
      : (trie.params ??= new Map<Parser, Trie>());
  const key = part.kind === "segment" ? part.text : part.parser.source;
  if (!edges.has(key)) edges.set(key, emptyTrie(part));
  return edges.get(key)!;
}

function insert(root: Trie, route: Route<Risks>): void {
  const { routes } = route.parts.reduce(descend, root);
  if (routes.length < MAX_RIVALS) routes.push(route);
}

/** Whether the parameter `wide` accepts every segment that `narrow` does. A user's parser is never called. */
function takesAll(wide: PathPart, narrow: PathPart): boolean {
  if (wide.kind !== "param" || narrow.kind === "tail") return false;
  const { source, parse } = wide.parser;
  if (narrow.kind === "segment")
    return BUILT_IN.includes(source) && !(parse(narrow.text) instanceof Unparsed);
  const other = narrow.parser.source;
  return source === String || source === other || (other === int && (source === Number || source === BigInt));
}

/** Finds an earlier route that takes every request of `later`. The first `depth` parts of `later` lead to `trie`. */
function findRival(trie: Trie, later: Route<Risks>, depth: number): Route<Risks> | undefined {
  const part = later.parts[depth];
  const rival = trie.routes.find(
    ({ parts, closed, methods, summary }) =>
      (!closed || (later.closed && (!part || parts.at(-1)?.kind === "tail"))) &&
      (!methods || later.methods?.every((name) => methods.includes(name))) &&
      summary.every((token) => token === RECOVERED || later.summary.includes(token)),
  );
  if (rival || !part) return rival;
  const literal = part.kind === "segment" ? trie.literals?.get(part.text) : undefined;
  let found = literal && findRival(literal, later, depth + 1);
  trie.params?.forEach((next) => {
    if (takesAll(next.part!, part)) found ??= findRival(next, later, depth + 1);
  });
  return found;
}

function nameOf(route: Route<unknown>): string {
  const path = templateOf(route.parts) + (route.closed ? "" : route.parts.length > 0 ? "/.." : "..");
  return [...(methodsOf(route) ?? []), path].join(" ");
}

function explain(rival: Route<Risks>): string {
  const how = "comes first and takes all its requests";
  if (rival.summary.includes(RECOVERED)) {
    const paths = rival.parts.length === 0 ? "every path" : nameOf(rival);
    return `a recover that answers ${paths} ${how}. Put the route first, or recover both: (a | b).recover(f).`;
  }
  if (rival.detour && rival.parts.length === 0 && !rival.closed)
    return `an orElse that passes every path ${how}. Put the route first.`;
  return `${nameOf(rival)} ${how}. Put the narrower route first, or remove one.`;
}

/** A message for each route that can never be reached. */
export function findUnreachableRoutes(tree: Tree): string[] {
  const earlier = emptyTrie();
  const messages: string[] = [];
  for (const route of routesOf(tree, RISKS)) {
    const rival = route.detour ? undefined : findRival(earlier, route, 0);
    if (!rival) insert(earlier, route);
    else messages.push(`The route ${nameOf(route)} can never be reached: ${explain(rival)}`);
  }
  return messages;
}

export function warnOfUnreachableRoutes(tree: Tree): void {
  let messages: string[];
  try {
    messages = findUnreachableRoutes(tree);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    messages = [`Unreachable routes were not looked for. ${error.message}`];
  }
  for (const message of messages) process.emitWarning(message, { code: "WEFT_UNREACHABLE_ROUTE" });
}
