import { extractor } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import { Rejection } from "../errors/rejection.js";
import { fromWebResponse, isWebResponse } from "../reply/from-response.js";
import type { Reply } from "../reply/reply.js";
import { discardAnswer } from "../reply/to-reply.js";
import { bodyOf } from "../request/body/request-body.js";
import type { WebBody } from "../request/body/web-body.js";
import type { Exchange } from "../tree/exchange.js";
import { usageError } from "../usage/usage-error.js";
import { path } from "./path.js";
import { originOf, toWebRequest, webBodyOf, type WebRequestOptions } from "./web-request.js";

/** A function from a web `Request` to a `Response`, as better-auth, tRPC, GraphQL Yoga and Hono provide. */
export type FetchHandler = (request: Request) => Response | PromiseLike<Response>;

interface Call {
  readonly request: Request;
  readonly body: WebBody | undefined;
}

/**
 * Consumes the rest of the path, for any method, and extracts the reply of a fetch handler. The handler gets the
 * whole URL. Rejects as `webRequest` does, and with 413 or 415 if the headers rule the body out. It is left out
 * of the OpenAPI document.
 *
 * Its path template ends in `/{path}`.
 *
 * @example path("graphql") & mount(yoga)
 */
export function mount(handler: FetchHandler, options: WebRequestOptions = {}): Filter<[Reply]> {
  if (typeof handler !== "function") {
    throw usageError("mount", "a function from a Request to a Response, such as app.fetch", handler);
  }
  const origin = originOf("mount", options);
  const call = extractor<Call>((exchange) => prepare(exchange, origin), { rejects: [400, 413, 415] });
  return path
    .tail("path")
    .and(call)
    .map((_, prepared) => answer(handler, prepared))
    .doc({ hidden: true });
}

function prepare(exchange: Exchange, origin: string | undefined): Call | Rejection {
  const body = webBodyOf(exchange);
  // Opening a stream checks the declared length and coding, and reads nothing.
  const opened = body && bodyOf(exchange.request).stream(exchange.scope);
  if (opened instanceof Rejection) return opened;
  const request = toWebRequest(exchange, origin, body);
  return request instanceof Rejection ? request : { request, body };
}

async function answer(handler: FetchHandler, { request, body }: Call): Promise<Reply> {
  let response: unknown;
  try {
    response = await handler(request);
  } catch (error) {
    throw body?.failure ?? error;
  }
  // Libraries catch a failed read and report it as invalid JSON or as their own 500, which hides the cause.
  if (body?.failure) {
    discardAnswer(response);
    throw body.failure;
  }
  if (!isWebResponse(response)) throw usageError("mount", "its handler to return a Response", response);
  return fromWebResponse(response);
}
