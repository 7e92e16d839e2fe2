// Builds the filters that extract a method's arguments.
import { filterOf, treeOf } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import { int, uuid, type Parser } from "../values/parser.js";
import { checkSchema } from "../validation/validate.js";
import type { Tree } from "../tree/tree.js";
import type { Values } from "../values/values.js";
import { body } from "../filters/body.js";
import { cookie } from "../filters/cookie.js";
import { header } from "../filters/header.js";
import { path } from "../filters/path.js";
import { query } from "../filters/query.js";
import type { multipart } from "../multipart/index.js";
import type { ws } from "../ws/index.js";
import type { ParserName, Segment, Source, Validator } from "./contract.js";
import { pathless, type RouteContext } from "./route-context.js";

const PARSERS = { string: String, int, number: Number, boolean: Boolean, bigint: BigInt, uuid };

/** The wider parameter type that each parser named in a path can also fill. */
const WIDER: Partial<Record<ParserName, ParserName>> = { int: "number", uuid: "string" };

function parserOf(type: ParserName | Validator, where: string): Parser {
  return typeof type === "string" ? PARSERS[type] : checkSchema(where, type);
}

/** `type` is the type of the method parameter bound to the segment, if there is one. */
export function segmentTree(segment: Segment, type: ParserName | Validator | undefined, title: string): Tree {
  if (typeof segment === "string") return treeOf(path(segment), title);
  const { name, parser, rest } = segment;
  if (parser && type && type !== parser && type !== WIDER[parser]) {
    throw new TypeError(
      `The parameter '${name}' of ${title} does not have the type that {${name}:${parser}} gives. ` +
        `Change its type, or write {${name}} to parse by the type.`,
    );
  }
  return treeOf(
    rest ? path.tail(name) : path.param(parserOf(parser ?? type ?? "string", title), name),
    title,
  );
}

/** Extracts the one value for a source other than the path. */
export function sourceTree(
  source: Source,
  filters: readonly unknown[],
  context: RouteContext,
  where: string,
): Tree {
  const filter = filterFor(source, filters, context, where);
  return treeOf(source.optional ? filter.optional() : filter, where);
}

function filterFor(
  source: Source,
  filters: readonly unknown[],
  context: RouteContext,
  where: string,
): Filter<Values> {
  switch (source.from) {
    case "path":
      // The route's path has no such parameter, which is allowed only if the argument is optional.
      return asOne({ kind: "and", parts: [] });
    case "header":
      return header(source.name, parserOf(source.type, where));
    case "cookie":
      return cookie(source.name, parserOf(source.type, where));
    case "json":
      return body.json(checkSchema(where, source.type));
    case "form":
      return body.form(checkSchema(where, source.type));
    case "query":
      return query(checkSchema(where, source.type));
    case "multipart":
      return (filters[source.index] as typeof multipart)(checkSchema(where, source.type));
    case "rawBody":
      return body.bytes();
    case "rawQuery":
      return query.raw();
    case "parts":
      return (filters[source.index] as typeof multipart)();
    case "ws":
      return (filters[source.index] as typeof ws)();
    case "filter": {
      const tree = pathless(filters[source.index], where);
      return asOne(context.replays.get(tree) ?? tree);
    }
  }
}

/** Combines values as `From` does: one value unchanged, several as a tuple, and none as `undefined`. */
function asOne(inner: Tree): Filter<Values> {
  if (inner.kind === "leaf" && inner.arity === 1) return filterOf(inner);
  return filterOf<Values>(inner).map((...values) => (values.length > 1 ? values : values[0]));
}
