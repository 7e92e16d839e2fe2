import { STATUS_CODES } from "node:http";
import { isThenable } from "../async/thenable.js";
import type { Wrapper } from "../combinators/filter.js";
import { observe, wrapperOf } from "../combinators/layer.js";
import { allowSerializer } from "../combinators/serialized.js";
import type { Rejection, ValidationError } from "../errors/rejection.js";
import { headerPairs, mergeHeaders } from "../message/headers.js";
import { discard } from "../reply/chunks.js";
import { problem } from "../reply/problem.js";
import { isStreamed, Reply } from "../reply/reply.js";
import { toReply } from "../reply/to-reply.js";
import { takeErrorAnswer } from "../request/error-answers.js";
import type { HttpRequest } from "../request/request.js";
import { unparsedRequest } from "../request/unparsed-request.js";
import type { Exchange } from "../tree/exchange.js";
import type { Facts } from "../tree/metadata.js";
import type { Observer } from "../tree/scope.js";
import { checkFunction, usageError } from "../usage/usage-error.js";

// Declared as a class because the compiler plugin leaves a class's accessors out of replies and schemas. As a
// plain property, `cause` would be sent under `"replies": "declared"`.
/** An error that is about to be sent. All of it but `cause` is safe to show to the client. */
export declare class ErrorInfo {
  readonly status: number;
  /** The status's standard phrase, such as "Not Found". */
  readonly title: string;
  /** What went wrong. It is `title` where the error gives no detail, as an unexpected throw never does. */
  readonly detail: string;
  /** The faults of a failed validation. Empty for other errors. */
  readonly errors: readonly ValidationError[];
  /** The value that was thrown or passed to `reject.custom`. Not enumerable, so spreading leaves it out. */
  get cause(): unknown;
}

/** Gives the body of an error reply, a whole `Reply`, or `undefined` for the default reply. It is synchronous. */
export type ErrorFormatter = (error: ErrorInfo, request: HttpRequest) => unknown;

interface FormatErrors {
  <R>(
    format: (error: ErrorInfo, request: HttpRequest) => R extends PromiseLike<unknown> ? never : R,
  ): Wrapper;
  /** Exists in types only. The compiler plugin finds the calls by it. */
  readonly "~weft/tag"?: "formatErrors";
}

/**
 * Makes a wrapper that shapes every error reply of the wrapped filter: rejections, throws, timeouts and CORS
 * refusals, and also the server's own errors, such as 414. The status and headers such as `Allow` are kept. If
 * `format` throws, that goes to `onError` and the default reply is sent. Never rejects.
 *
 * It covers a request from the moment that it is reached, so also a filter joined after it with `&`, and a
 * `timeout` outside it. It shapes a file's 412 and 416 too. `log`, `cors` and `trace` see the reply that is sent.
 * For `CONNECT` and for a request that could not be parsed, the method and path are empty and there are no headers.
 *
 * @example api.with(formatErrors(({ status, detail }) => ({ error: { code: status, message: detail } })))
 */
export const formatErrors: FormatErrors = /* @__PURE__ */ allowSerializer(errorWrapper);

function errorWrapper(format: ErrorFormatter, handlerMetadata?: Facts): Wrapper {
  checkFunction("formatErrors", format);
  const observer: Observer = (reply, exchange) => reformat(format, reply, exchange);
  observer.errorReply = (rejection, exchange) => {
    // The responder asks the outermost wrapper. Where a path matched, the one nearest to its route decides.
    const { route, observers } = exchange.scope;
    const nearest = route && observers.find(({ errorReply }) => errorReply);
    if (nearest && nearest !== observer) return nearest.errorReply!(rejection, exchange);
    return render(format, rejection, rejection.headers, exchange) ?? problem(rejection);
  };
  return wrapperOf({
    enter: (exchange) => observe(exchange, observer),
    unparsedRequest,
    errorFormat: { handlerMetadata },
  });
}

const BODY_HEADERS = ["content-type", "content-encoding", "content-length"];

/** Replaces a default error reply that a filter extracted as its value. */
function reformat(format: ErrorFormatter, reply: Reply, exchange: Exchange): Reply {
  const rejection = takeErrorAnswer(reply, exchange.request);
  if (!rejection) return reply;
  const kept = headerPairs(reply.fields).filter(([name]) => !BODY_HEADERS.includes(name));
  const formatted = render(format, rejection, kept, exchange);
  if (formatted) discard(reply.body);
  return formatted ?? reply;
}

/** Returns `undefined` if `format` declines or fails. Never throws. */
function render(
  format: ErrorFormatter,
  rejection: Rejection,
  headers: readonly [string, string][],
  { request, report }: Exchange,
): Reply | undefined {
  try {
    const answer = format(infoOf(rejection), request);
    if (answer === undefined) return undefined;
    const { status, fields, body } = wholeReply(answer);
    // `reply.json(body)` has the status 200, and an error must not be sent as a success.
    const sent = status < 300 ? rejection.status : status;
    return new Reply(sent, mergeHeaders(headers.flat(), headerPairs(fields)), body);
  } catch (error) {
    report(error, request);
    return undefined;
  }
}

function infoOf({ status, detail, errors, reason }: Rejection): ErrorInfo {
  const title = STATUS_CODES[status] ?? "Error";
  const info = { status, title, detail: detail ?? title, errors, cause: reason.custom?.value };
  return Object.defineProperty(info, "cause", { enumerable: false });
}

/** Some errors are written just before the connection closes, so there is no time to wait for a body. */
function wholeReply(answer: unknown): Reply {
  if (isThenable(answer)) {
    // The error below is the one to report, whatever becomes of the promise.
    Promise.resolve(answer).catch(() => {});
    throw usageError("formatErrors", "its function to be synchronous", answer);
  }
  const reply = toReply(answer);
  if (!isStreamed(reply.body)) return reply;
  discard(reply.body);
  throw new TypeError(
    "The function of formatErrors gave a stream or a Response. Return a value, text, bytes or a reply of one.",
  );
}
