import { guard, isFilter } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import { reject } from "../errors/rejection.js";
import { checkOrigin, isOwnOrigin } from "../formats/origin.js";
import type { Incoming } from "../request/request.js";
import { checkOptions, usageError } from "../usage/usage-error.js";

export interface CsrfOptions {
  /** Other origins whose pages may send requests, such as "https://app.example.com". None by default. */
  readonly origins?: readonly string[];
}

/** A WebSocket handshake is a GET, but it carries cookies and the page can then send and read messages. */
function isSafe(request: Incoming): boolean {
  const { method } = request;
  const isSafeMethod = method === "GET" || method === "HEAD" || method === "OPTIONS";
  return isSafeMethod && request.headerValue("upgrade") === undefined;
}

/**
 * Guards against cross-site request forgery. Rejects with 403 if `Sec-Fetch-Site`, or else `Origin`, shows that a
 * page of another origin sent the request. GET, HEAD and OPTIONS pass, except for a WebSocket handshake, and so
 * does a request with neither header, which is not from a current browser. Extracts nothing. OpenAPI lists
 * 403 for each operation that it can reject.
 *
 * @example csrf({ origins: ["https://app.example.com"] }) & api
 */
export function csrf(options: CsrfOptions = {}): Filter<[]> {
  // `api.with(csrf)` would otherwise replace the API with the guard.
  if (isFilter(options)) throw new TypeError("csrf is a guard, not a wrapper. Write csrf() & api.");
  const { origins = [] } = checkOptions("csrf", options, ["origins"]);
  if (!Array.isArray(origins)) throw usageError("csrf", "origins as an array", origins);
  const trusted = new Set(origins.map((origin: string) => checkOrigin("csrf", origin)));
  const refused = reject(403, "This request came from a page of another origin, which is not allowed.");

  function isAllowed(request: Incoming): boolean {
    const origin = request.headerValue("origin");
    if (origin !== undefined && trusted.has(origin)) return true;
    const site = request.headerValue("sec-fetch-site");
    // "none" means that the user started the request, as from a bookmark.
    if (site !== undefined) return site === "same-origin" || site === "none";
    return origin === undefined || isOwnOrigin(origin, request);
  }

  return guard(({ request }) => (isSafe(request) || isAllowed(request) ? undefined : refused), {
    rejects: [403],
    // `ws` lists the 403 of a handshake itself.
    passesSafeMethods: true,
  });
}
