import { NEVER_REJECTS } from "../tree/metadata.js";
import { extractor, filterOf } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import { usageError } from "../usage/usage-error.js";
import { textParser, type Parsed, type Parser } from "../values/parser.js";

/**
 * Matches the next segment of the path, decoded, and extracts nothing. Rejects with 404. More segments may
 * follow; add `path.end()` to forbid them.
 *
 * @example path("todos") & path.end()
 */
export function path(segment: string): Filter<[]> {
  if (typeof segment !== "string" || segment === "" || segment.includes("/")) {
    throw usageError(
      "path",
      'one segment with no slash (for more, write path("a") & path("b") or route`/a/b`)',
      segment,
    );
  }
  return filterOf({ kind: "segment", text: segment });
}

/**
 * Extracts the next segment, decoded and parsed. Rejects with 404 if it is missing, empty or does not parse,
 * and with 400 for invalid percent-encoding. `name` appears in descriptions of the route.
 *
 * @example path("todos") & path.param(int, "id")
 */
path.param = function param<P extends Parser>(parser: P, name?: string): Filter<[Parsed<P>]> {
  return filterOf({ kind: "param", parser: textParser(parser, "path.param"), name });
};

/**
 * Matches where no segment is left; one trailing slash is tolerated. Extracts nothing. Rejects with 404.
 *
 * @example path.end().map(() => "Home")
 */
path.end = function end(): Filter<[]> {
  return filterOf({ kind: "end" });
};

/**
 * Extracts and consumes the rest of the path, decoded, without its leading slash; it may be empty. Rejects
 * with 400 for invalid percent-encoding. It may contain `..`, so it is not safe as a file name.
 *
 * @example path("wiki") & path.tail() // "/wiki/a/b%20c" gives "a/b c"
 */
path.tail = function tail(name?: string): Filter<[string]> {
  return filterOf({ kind: "tail", name });
};

/**
 * Like `path.tail()`, but leaves the segments for the filters after it.
 *
 * @example path("api") & path.peek() & api
 */
path.peek = function peek(): Filter<[string]> {
  return filterOf({ kind: "peek" });
};

/**
 * Extracts the whole path as it was sent: not decoded, and without the query. Never rejects.
 *
 * @example path.full().map((full) => `You asked for ${full}`)
 */
path.full = function full(): Filter<[string]> {
  return extractor(({ request }) => request.path, NEVER_REJECTS);
};
