import { isThenable } from "../async/thenable.js";
import type { Wrapper } from "../combinators/filter.js";
import { observe, wrapperOf } from "../combinators/layer.js";
import { usageError } from "../usage/usage-error.js";
import type { HttpRequest } from "../request/request.js";

/** The details of a request that `log` records once the reply is ready. */
export interface LogEntry {
  readonly request: HttpRequest;
  /** The template of the route whose path matched, such as `/todos/{id}`. `undefined` where none did. */
  readonly route: string | undefined;
  readonly status: number;
  /** The time from entering the wrapper until the reply was ready. It excludes sending a streamed body. */
  readonly milliseconds: number;
}

/** Quotes and escapes client text, so that it cannot break the log line or inject terminal control codes. */
function quote(text: string | undefined): string {
  const escape = (character: string): string => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return text === undefined ? "-" : `"${text.replace(/[^ !#-[\]-~\xa0-\uffff]/g, escape)}"`;
}

function lineOf({ request, route, status, milliseconds }: LogEntry): string {
  const { method, path, httpVersion, remote } = request;
  return [
    new Date().toISOString(),
    remote?.address ?? "-",
    quote(`${method} ${path}${httpVersion === undefined ? "" : ` HTTP/${httpVersion}`}`),
    status,
    quote(route),
    quote(request.header("referer")),
    quote(request.header("user-agent")),
    `${milliseconds.toFixed(1)}ms`,
    ...(request.id === undefined ? [] : [request.id]),
  ].join(" ");
}

/**
 * Logs each request that the wrapped filter answers, or whose error reply it causes, with the status that is sent.
 * It prints a line to standard output, prefixed with `name` if one is given, or calls your `sink`.
 *
 * The status is 499 if the client disconnected and the handler stopped with the abort error of its `signal()`. A
 * handler that ignores the signal is logged with its own status, and an incomplete body with 400.
 *
 * @example api.with(log(({ request, route, status }) => logger.info({ method: request.method, route, status })))
 */
export function log(nameOrSink?: string | ((entry: LogEntry) => unknown)): Wrapper {
  if (!["undefined", "string", "function"].includes(typeof nameOrSink)) {
    throw usageError("log", "a name or a function", nameOrSink);
  }
  const sink =
    typeof nameOrSink === "function"
      ? nameOrSink
      : (entry: LogEntry) => console.log(nameOrSink ? `${nameOrSink} ${lineOf(entry)}` : lineOf(entry));

  return wrapperOf({
    readsClient: true,
    enter(entered) {
      const start = performance.now();
      observe(entered, (reply, exchange) => {
        const { request, route } = exchange;
        const written = sink({
          request,
          route,
          status: reply.status,
          milliseconds: performance.now() - start,
        });
        if (isThenable(written)) Promise.resolve(written).catch((error) => exchange.report(error, request));
        return reply;
      });
    },
  });
}
