import { extractor } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import { reject, Rejection } from "../errors/rejection.js";
import { requestUrl } from "../formats/request-url.js";
import { bodyOf } from "../request/body/request-body.js";
import { WebBody } from "../request/body/web-body.js";
import type { Exchange } from "../tree/exchange.js";
import { checkOptions, usageError } from "../usage/usage-error.js";
import { hasNoBody } from "./body-readers.js";

export interface WebRequestOptions {
  /**
   * The scheme and host of the URL, such as `https://example.com`. By default they come from the connection and
   * the `Host` header. Set it behind a proxy that ends TLS.
   */
  readonly origin?: string | undefined;
}

/** The Fetch standard forbids a `Request` with these. */
const FORBIDDEN_METHOD = /^(?:CONNECT|TRACE|TRACK)$/i;

/**
 * In Node, a request's signal stops following its source once the request is garbage collected. A handler may
 * keep only the signal, so each request lives as long as that source does.
 */
const keptAlive = new WeakMap<AbortSignal, Request[]>();

/**
 * Extracts the request as a web `Request`, whose signal is that of `signal()`. Its body is a stream that starts
 * when it is read, and fails with the `HttpError` that `body.stream()` would give. Rejects with 400 for a
 * malformed host or a path with a `..` segment, and with 501 for TRACE.
 *
 * The URL includes any Express mount path. A compressed body is decoded, and loses `Content-Encoding` and
 * `Content-Length`. GET and HEAD have no body. A guard that uses only the headers leaves the body for later
 * filters.
 *
 * @example (route`POST /upload` & webRequest()).map(async (request) => save(await request.formData()))
 */
export function webRequest(options: WebRequestOptions = {}): Filter<[Request]> {
  const origin = originOf("webRequest", options);
  return extractor((exchange) => toWebRequest(exchange, origin, webBodyOf(exchange)), { rejects: [400] });
}

export function originOf(where: string, options: WebRequestOptions): string | undefined {
  const { origin } = checkOptions(where, options, ["origin"]);
  if (origin === undefined) return undefined;
  if (/^https?:/.test(origin) && URL.canParse(origin) && new URL(origin).origin === origin) return origin;
  throw usageError(where, 'an origin in lower case with no path, such as "https://example.com"', origin);
}

/** `undefined` if the request has no body, or a method for which a `Request` cannot have one. */
export function webBodyOf({ request, scope }: Exchange): WebBody | undefined {
  if (request.method === "GET" || request.method === "HEAD" || hasNoBody(request)) return undefined;
  return new WebBody(() => bodyOf(request).stream(scope));
}

export function toWebRequest(
  { request, scope }: Exchange,
  origin: string | undefined,
  body: WebBody | undefined,
): Request | Rejection {
  const { method } = request;
  if (FORBIDDEN_METHOD.test(method)) return reject(501, `The method ${method} is not supported here.`);
  const url = requestUrl(request, origin);
  if (url instanceof Rejection) return url;

  const headers = new Headers(Object.entries(request.headerRecord()));
  // The stream gives the decoded bytes.
  if (!body || headers.has("content-encoding")) {
    headers.delete("content-encoding");
    if (headers.get("content-length") !== "0") headers.delete("content-length");
  }
  const { signal } = scope.deadline ?? request;
  const made = new Request(url, { method, headers, signal, body: body?.stream ?? null, duplex: "half" });
  keptAlive.set(signal, [...(keptAlive.get(signal) ?? []), made]);
  return made;
}
