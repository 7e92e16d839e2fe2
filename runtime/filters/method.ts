import { NEVER_REJECTS } from "../tree/metadata.js";
import { extractor, filterOf } from "../combinators/tree-filter.js";
import { isToken } from "../message/headers.js";
import type { Filter } from "../combinators/filter.js";
import { usageError } from "../usage/usage-error.js";

/**
 * Extracts the request's method. Never rejects.
 *
 * @example method().map((name) => `You used ${name}`)
 */
export function method(): Filter<[string]> {
  return extractor(({ request }) => request.method, NEVER_REJECTS);
}

/**
 * Matches one method and extracts nothing. Otherwise rejects with 405 if the path matches. `"GET"` also
 * matches HEAD.
 *
 * @example method.is("PROPFIND")
 */
method.is = function is(name: string): Filter<[]> {
  if (!isToken(name) || name !== name.toUpperCase()) {
    throw usageError("method.is", 'a method in upper case, such as "PURGE"', name);
  }
  return filterOf({ kind: "method", names: name === "GET" ? ["GET", "HEAD"] : [name] });
};

/** Matches GET and HEAD, and extracts nothing. Rejects other methods with 405 if the path matches. */
export function get(): Filter<[]> {
  return method.is("GET");
}

/** Matches POST, and extracts nothing. Rejects other methods with 405 if the path matches. */
export function post(): Filter<[]> {
  return method.is("POST");
}

/** Matches PUT, and extracts nothing. Rejects other methods with 405 if the path matches. */
export function put(): Filter<[]> {
  return method.is("PUT");
}

/** Matches PATCH, and extracts nothing. Rejects other methods with 405 if the path matches. */
export function patch(): Filter<[]> {
  return method.is("PATCH");
}

/** Matches DELETE, and extracts nothing. Rejects other methods with 405 if the path matches. */
export function del(): Filter<[]> {
  return method.is("DELETE");
}

/** Matches HEAD, and extracts nothing. Rejects other methods with 405 if the path matches. */
export function head(): Filter<[]> {
  return method.is("HEAD");
}

/** Matches OPTIONS, and extracts nothing. Rejects other methods with 405 if the path matches. */
export function options(): Filter<[]> {
  return method.is("OPTIONS");
}
