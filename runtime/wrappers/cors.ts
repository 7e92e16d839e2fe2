// Cross-origin resource sharing (CORS), as the Fetch Standard defines it.
import { Final, type Exchange, type Outcome } from "../tree/exchange.js";
import { headerPairs, headerName, isToken } from "../message/headers.js";
import type { Wrapper } from "../combinators/filter.js";
import { observe, withVary, wrapperOf } from "../combinators/layer.js";
import { checkOptions, usageError } from "../usage/usage-error.js";
import { reject, type Rejection } from "../errors/rejection.js";
import { Reply } from "../reply/reply.js";
import type { Incoming } from "../request/request.js";
import { checkOrigin, isOwnOrigin } from "../formats/origin.js";

export interface CorsOptions {
  /**
   * Exact origins such as "https://app.example.com", or a predicate. Any origin ("*") by default. An origin may be
   * "null". The predicate must be synchronous.
   */
  readonly origins?: "*" | readonly string[] | ((origin: string) => boolean);
  /** The methods that a preflight may ask for. GET includes HEAD. Any by default. */
  readonly methods?: readonly string[];
  /** The request headers that a preflight may ask for. Any by default. */
  readonly headers?: readonly string[];
  /** The response headers that a page may read, in addition to the CORS-safelisted ones. */
  readonly expose?: readonly string[];
  /** Lets pages send cookies and read the response. Requires `origins`. */
  readonly credentials?: boolean;
  /** How many seconds a browser may cache a preflight response. */
  readonly maxAge?: number;
}

const OPTIONS = ["origins", "methods", "headers", "expose", "credentials", "maxAge"];

function listOf(option: string, list: readonly string[], check: (item: string) => string): string[] {
  if (!Array.isArray(list)) throw usageError("cors", `${option} as an array`, list);
  return list.map((item: string) => {
    if (item === "*")
      throw new TypeError(`cors takes no "*" in the list of ${option}. For any, leave the option out.`);
    return check(item);
  });
}

/** Whether an item of a flat name/value list is a header name that must be merged instead of appended. */
function isCorsName(text: string, index: number): boolean {
  return index % 2 === 0 && (text === "vary" || text.startsWith("access-control-"));
}

function checkMethod(name: string): string {
  if (!isToken(name)) throw usageError("cors", 'a method such as "PUT"', name);
  return name.toUpperCase();
}

function originTest(origins: CorsOptions["origins"] = "*"): (origin: string) => boolean {
  if (origins === "*") return () => true;
  if (typeof origins !== "function") {
    const allowed = new Set(listOf("origins", origins, (origin) => checkOrigin("cors", origin)));
    return (origin) => allowed.has(origin);
  }
  return (origin) => {
    const verdict = origins(origin);
    // A promise is truthy, so it would be treated as `true`.
    if (typeof verdict !== "boolean")
      throw usageError("cors", "its test of origins to give a boolean", verdict);
    return verdict;
  };
}

/** Browsers also send `Origin` with a same-origin POST. */
function isSameOrigin(request: Incoming, origin: string): boolean {
  const site = request.headerValue("sec-fetch-site");
  return site === undefined ? isOwnOrigin(origin, request) : site === "same-origin";
}

/**
 * Lets pages of other origins call the wrapped routes. It answers preflight requests without running the wrapped
 * filter, and adds its headers to the reply that is finally sent, including error replies. Rejects with 403 if an
 * origin, or a preflight's method or header, is not allowed.
 *
 * Every reply gets `Vary: Origin`. A preflight gets 204 under the outermost policy of the requested route, or 404
 * for an unknown path.
 *
 * @example api.with(cors({ origins: ["https://app.example.com"], credentials: true }))
 */
export function cors(options: CorsOptions = {}): Wrapper {
  const { origins = "*", credentials, maxAge } = checkOptions("cors", options, OPTIONS);
  const names = (option: string, list: readonly string[]): string[] =>
    listOf(option, list, (name) => headerName(name, "cors"));
  const allows = originTest(origins);
  const methods = options.methods && listOf("methods", options.methods, checkMethod);
  const headers = options.headers && names("headers", options.headers);
  const expose = names("expose", options.expose ?? []).join(", ") || undefined;
  // An unset environment variable must not open the API to every site.
  if ("origins" in options && options.origins === undefined)
    throw usageError("cors", 'origins, or "*" for any', undefined);
  if (credentials !== undefined && typeof credentials !== "boolean")
    throw usageError("cors", "credentials as true or false", credentials);
  if (credentials && origins === "*") {
    throw new TypeError(
      "cors with credentials needs a list of origins, or any site could act as your users.",
    );
  }
  if (maxAge !== undefined && !(Number.isSafeInteger(maxAge) && maxAge >= 0)) {
    throw usageError("cors", "maxAge in whole seconds", maxAge);
  }

  function refuseOrigin(request: Incoming): Rejection | undefined {
    const origin = request.headerValue("origin");
    if (origin === undefined || allows(origin) || isSameOrigin(request, origin)) return undefined;
    return reject(403, `Requests from the origin ${origin} are not allowed.`);
  }

  function preflight({ request }: Exchange): Outcome {
    const method = request.headerValue("access-control-request-method")!;
    const asked = (request.headerValue("access-control-request-headers") ?? "")
      .split(",")
      .map((name) => name.trim().toLowerCase())
      .filter(Boolean);
    const refusal = refuseOrigin(request);
    if (refusal) return refusal;
    if (![method, ...asked].every(isToken))
      return reject(400, "The preflight names a malformed method or header.");
    // HEAD reveals no more than GET. POST is safelisted too, but the preflight is all that stops a JSON POST.
    const isImplied = method === "HEAD" && methods?.includes("GET") && !methods.includes("HEAD");
    const allowed = isImplied ? [...methods!, "HEAD"] : methods;
    if (allowed && !allowed.includes(method)) {
      return reject(403, `The method ${method} is not allowed from another origin.`);
    }
    const unlisted = headers && asked.find((name) => !headers.includes(name));
    if (unlisted) return reject(403, `The header ${unlisted} is not allowed from another origin.`);
    return new Final(
      new Reply(204, [], undefined).withHeaders({
        // With no list, allow only the requested method: other methods on this path may have a different policy.
        "access-control-allow-methods": allowed?.join(", ") ?? method,
        "access-control-allow-headers": (headers ?? asked).join(", ") || undefined,
        "access-control-max-age": maxAge,
        vary: "Access-Control-Request-Method, Access-Control-Request-Headers",
      }),
    );
  }

  const granted = [
    ...(credentials ? ["access-control-allow-credentials", "true"] : []),
    ...(expose ? ["access-control-expose-headers", expose] : []),
  ];

  function addHeaders(reply: Reply, { request }: Exchange): Reply {
    const origin = request.headerValue("origin");
    if (origin === undefined || !allows(origin)) return withVary(reply, "Origin");
    const allowed = origins === "*" ? "*" : origin;
    if (!reply.fields.some(isCorsName)) {
      const headerList = reply.fields.slice();
      headerList.push("vary", "Origin", "access-control-allow-origin", allowed);
      for (const text of granted) headerList.push(text);
      return new Reply(reply.status, headerList, reply.body);
    }
    return withVary(reply, "Origin")
      .withHeaders({ "access-control-allow-origin": allowed, "access-control-allow-credentials": undefined })
      .withHeaders(headerPairs(granted));
  }

  return wrapperOf({
    enter: (exchange) => observe(exchange, addHeaders),
    enclose: (inner) => (exchange) => refuseOrigin(exchange.request) ?? inner(exchange),
    preflight,
    metadata: { rejects: origins === "*" ? [] : [403] },
  });
}
