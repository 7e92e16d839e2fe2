// Parses `route("GET /users/{id:int}")` at start-up, with the grammar of a route template without
// substitutions. Every user of `route` bundles this file, so it has one error message; route-string-types.ts
// has detailed ones.
import { and } from "../combinators/compose.js";
import type { Filter } from "../combinators/filter.js";
import type { Values } from "../values/values.js";
import { method } from "./method.js";
import { path } from "./path.js";
import { BUILT_IN, type BuiltIn } from "./route-parsers.js";

export function parseRoute(text: string): Filter<Values> {
  const fail = (part: string): never => {
    throw new TypeError(
      `route("${text}") is not valid at "${part}". Write it like "GET /a/{id:int}/{*rest}".`,
    );
  };
  const [start = "", ...segments] = text.split("/");
  const [, verb] =
    (segments.length > 0 &&
      /^(?:(GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|TRACE|CONNECT|QUERY) +)?$/.exec(start)) ||
    fail(start);
  // One trailing slash is ignored.
  if (!segments.at(-1)) segments.pop();
  const isPrefix = segments.at(-1) === ".." && segments.pop();

  const names = new Set<string>();
  const filters = segments.map((segment, index) => {
    // A literal, `{name}`, `{name:parser}` or `{*name}`.
    const [, star, name, parser] =
      /^(?:(?!:|\.+$)[^{}?#%*\\\s]+|\{(\*)?([\p{IDS}_][\p{IDC}-]*)(?::(\w+))?\})$/u.exec(segment) ??
      fail(segment || "//");
    if (!name) return path(segment);
    const isValid = star
      ? !parser && !isPrefix && index === segments.length - 1
      : !parser || Object.hasOwn(BUILT_IN, parser);
    if (!isValid || names.has(name)) fail(segment);
    names.add(name);
    return star ? path.tail(name) : path.param(BUILT_IN[(parser ?? "string") as BuiltIn], name);
  });
  return and<Filter<Values>[]>(
    ...(verb ? [method.is(verb)] : []),
    ...filters,
    ...(isPrefix ? [] : [path.end()]),
  );
}
