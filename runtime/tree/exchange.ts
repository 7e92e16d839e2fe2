// Per-request state, passed to every step of a filter.
import { show } from "../usage/usage-error.js";
import type { Rejection } from "../errors/rejection.js";
import type { HttpRequest, Incoming } from "../request/request.js";
import type { Scope } from "./scope.js";
import { templateOf } from "./template.js";
import type { Capture } from "./tree.js";
import { discardAnswer } from "../reply/to-reply.js";

/** A final answer, such as the result of `recover`. It ends the request without running later filters. */
export class Final {
  constructor(readonly answer: unknown) {}
}

/** The result of a step. `undefined` means that it passed and added its values to the exchange. */
export type Outcome = Rejection | Final | undefined;

/** The executable form of part of a filter. Synchronous unless it awaits something. Exceptions propagate. */
export type Step = (exchange: Exchange) => Outcome | Promise<Outcome>;

export function printError(error: unknown, request: HttpRequest): void {
  // HTTP/2 allows control characters in a path. Escape them so that a terminal does not interpret them.
  const path = request.path.replace(/[^!-~\u0100-\uffff]/g, (character) => encodeURIComponent(character));
  printFailure(`${request.method} ${path} failed${request.id ? ` (${request.id})` : ""}:`, error);
}

/** Logs `error`. Never throws, even if a getter throws while the error is being formatted. */
export function printFailure(heading: string, error: unknown): void {
  try {
    console.error("%s", heading, error);
  } catch {
    console.error("%s", heading, `${show(error)}, which cannot be printed`);
  }
}

export class Exchange {
  /** The values extracted so far. */
  readonly values: unknown[] = [];
  /** Parsed path parameters, in the order that the path index ran their parsers. */
  parsed: unknown[] = [];
  /**
   * The number of segments matched. Updated only after alternatives that consume different numbers of
   * segments.
   */
  cursor = 0;
  /** The values of each `branch` prefix that has run. */
  captured: Map<Capture, unknown[]> | undefined;

  /** The thrown value, if an exception caused a 500 reply. */
  failure: { readonly error: unknown } | undefined;

  /** The fork that a wrapper is waiting for, if any. */
  declare running?: Exchange | undefined;

  constructor(
    readonly request: Incoming,
    public scope: Scope,
    /** Passes `onError` an error that does not affect the reply. */
    readonly report: (error: unknown, request: Incoming) => void = printError,
  ) {}

  /** For observers: the template of the route whose path matched, such as `/todos/{id}`. */
  get route(): string | undefined {
    return this.scope.route && templateOf(this.scope.route);
  }

  /**
   * Creates a separate exchange for a step that may be abandoned while running and must not then affect this
   * one.
   */
  fork(): Exchange {
    const fork = new Exchange(this.request, this.scope, this.report);
    fork.parsed = this.parsed;
    fork.captured = this.captured;
    return fork;
  }

  /** Copies the scope and cursor, but not the values, from a finished fork. */
  join(fork: Exchange): void {
    this.scope = fork.scope;
    this.cursor = fork.cursor;
  }
}

/** The scope of the filter that is running now, which may be several forks below `exchange`. */
export function runningScope(exchange: Exchange): Scope {
  let innermost = exchange;
  while (innermost.running) innermost = innermost.running;
  return innermost.scope;
}

/**
 * Removes and releases the values after the first `count`. Captured `branch` values are not released, since
 * another arm may need them.
 */
export function dropValues({ values, captured }: Exchange, count: number): void {
  while (values.length > count) {
    const value = values.pop();
    if (captured && [...captured.values()].some((kept) => kept.includes(value))) continue;
    discardAnswer(value);
  }
}
