import { isThenable } from "../async/thenable.js";
import type { Wrapper } from "../combinators/filter.js";
import { observe, wrapperOf } from "../combinators/layer.js";
import { usageError } from "../usage/usage-error.js";
import type { HttpRequest } from "../request/request.js";

/** What `log` knows of a request once its reply is decided. */
export interface LogEntry {
  readonly request: HttpRequest;
  /** The template of the route whose path matched, such as `/todos/{id}`. `undefined` where none did. */
  readonly route: string | undefined;
  readonly status: number;
  /** From entering the wrapper until the reply was decided. A streamed body is still to be sent. */
  readonly milliseconds: number;
}

/** Keeps a client's text on its line and inside its quotes, and away from the terminal's control codes. */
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
  ].join(" ");
}

/**
 * Logs each request that the wrapped filter answers or is to blame for, with the status really sent. It
 * prints a line to standard output, which starts with `name` if there is one, or calls your `sink`.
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
