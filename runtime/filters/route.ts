// `route` as a template tag and as a function, and the helpers that compiled templates call. The helpers are
// properties of `route`, so emitted code needs no import. Code emitted by every release calls them: never
// change one.
import type { Facts } from "../tree/metadata.js";
import { isFilter, filterOf, treeOf } from "../combinators/tree-filter.js";
import { any } from "../combinators/compose.js";
import type { Filter } from "../combinators/filter.js";
import { usageError, pluginMissing } from "../usage/usage-error.js";
import type { Parsed, Parser } from "../values/parser.js";
import type { Tree } from "../tree/tree.js";
import type { Accepted, Concat, Extracts, Handler, Values } from "../values/values.js";
import { method } from "./method.js";
import { path } from "./path.js";
import { BUILT_IN, type BuiltIn, type ParamValue } from "./route-parsers.js";
import { parseRoute } from "./route-string.js";
import type { OnlyForStrings, RouteValues, ValidRoute } from "./route-string-types.js";

type PartValues<P> = P extends Extracts<infer T> ? T : [Parsed<P>];

// The compiler tries the overloads of a later declaration first, and infers from the last one written.
// Declaring the string form separately makes it the last to be tried, and leaves `Parameters<RouteTag>`
// unchanged.
export interface RouteTag {
  /**
   * Matches a method and a whole path, and extracts the parameters, like a template without substitutions.
   * Needs no plugin. Rejects with 404 for another path and 405 for another method.
   *
   * @example route("GET /todos/{id:int}").map((id) => todos.get(id))
   */
  <const Text>(text: ValidRoute<Text>, ...none: OnlyForStrings<Text>): Filter<RouteValues<Text>>;
}

export interface RouteTag {
  /**
   * Matches a method and a whole path, and extracts the parameters. Needs the compiler plugin.
   * Rejects with 404 for another path and 405 for another method.
   *
   * @example route`GET /todos/{id:int}`.map((id) => todos.get(id))
   */
  (template: TemplateStringsArray, ...holes: (Parser | Extracts)[]): Filter<Values>;

  /**
   * All of the filters in order, then the handler, which may be async and may return a rejection:
   * `route(a, b, f)` is `(a & b).andThen(f)`. Needs no plugin. Where a type error lists several overloads, read the
   * last.
   *
   * @example route(get(), path("todos"), path.param(int), path.end(), (id) => todos.get(id) ?? reject())
   */
  <Filters extends Extracts[], R>(
    ...parts: [...filters: Filters, handler: Handler<Concat<Filters>, Extracts<Concat<Filters>>, R>]
  ): Filter<[Accepted<R>]>;

  /** Exists in types only. The compiler plugin uses it to identify this tag. */
  readonly "~weft/tag": "route";

  /** Emitted for the method. */
  method(name: string): Filter<[]>;
  /** Emitted for a literal segment. */
  path(segment: string): Filter<[]>;
  /** Emitted for `{name}`, `{name:int}` and `{name:${parser}}`. */
  param<P extends Parser | BuiltIn>(parser: P, name: string): Filter<[ParamValue<P>]>;
  /**
   * Emitted for a segment that is a `${...}` substitution: a filter, or the parser of an unnamed parameter.
   */
  part<P extends Parser | Extracts>(part: P): Filter<PartValues<P>>;
  /** Emitted for a substitution before the first slash. */
  mount<F extends Extracts>(prefix: F): F;
  /** Emitted for `{*name}`. */
  tail(name: string): Filter<[string]>;
  /** Emitted at the end of a template, unless it ends with `..`. */
  end(): Filter<[]>;
  /** Emitted for a template that matches every request. */
  any(): Filter<[]>;
}

/**
 * The plugin emits metadata as a function declaration with no parameters. Any other function came from the
 * user.
 */
function mayBeMetadata(value: unknown): boolean {
  return typeof value === "function" && value.length === 0 && Object.hasOwn(value, "prototype");
}

/** `route(...filters, handler)`. The plugin passes the handler's metadata as one more argument. */
function withHandler(parts: unknown[]): Filter<Values> {
  const at = parts.findIndex((part) => !isFilter(part));
  const [handler, handlerMetadata, ...more] = at < 0 ? [] : parts.slice(at);
  if (typeof handler !== "function") throw usageError("route", "filters and then a handler", handler);
  if (more.length > 0 || (handlerMetadata !== undefined && !mayBeMetadata(handlerMetadata))) {
    throw usageError(
      "route",
      "a filter before the handler (call a function such as get() to make one)",
      handler,
    );
  }
  const inner: Tree = { kind: "and", parts: parts.slice(0, at).map((part) => treeOf(part, "route")) };
  return filterOf({
    kind: "map",
    inner,
    handler: handler as (...values: unknown[]) => unknown,
    handlerMetadata: handlerMetadata as Facts | undefined,
    mayReject: true,
  });
}

function tag(...parts: unknown[]): Filter<Values> {
  const [template] = parts;
  // The plugin takes a name such as `route(PATH)` for a handler, and adds metadata.
  const isAlone = parts.length === 1 || (parts.length === 2 && mayBeMetadata(parts[1]));
  if (typeof template === "string" && isAlone) return parseRoute(template);
  if (!Array.isArray(template) || !("raw" in template)) return withHandler(parts);
  throw pluginMissing(
    `The template route\`${template.join("${...}")}\``,
    'write filters such as get().and(path("a")).and(path.end())',
  );
}

const templateHelpers = {
  method: method.is,
  path,
  param: (parser: Parser | BuiltIn, name: string) =>
    path.param(typeof parser === "string" ? BUILT_IN[parser] : parser, name),
  part: (part: Parser | Filter<Values>) => (isFilter(part) ? part : path.param(part)),
  mount: (prefix: unknown) => filterOf(treeOf(prefix, "The start of a route template")),
  tail: path.tail,
  end: path.end,
  any,
};

/**
 * Matches a method and a whole path, and extracts the parameters. The template needs the compiler plugin; the
 * string does not.
 *
 * @example route`GET /todos/{id:int}`.map((id) => todos.get(id))
 * @example route("GET /todos/{id:int}").map((id) => todos.get(id))
 */
export const route = Object.assign<object, object>(tag, templateHelpers) as RouteTag;
