// The state of one request on its way through a filter.
import { show } from "../usage/usage-error.js";
import type { Rejection } from "../errors/rejection.js";
import type { HttpRequest, Incoming } from "../request/request.js";
import type { Scope } from "./scope.js";
import { templateOf } from "./template.js";
import type { Capture } from "./tree.js";
import { discardAnswer } from "../reply/to-reply.js";

/** An answer that ends the request from the middle of a filter, as `recover` gives. */
export class Final {
  constructor(readonly answer: unknown) {}
}

/** How a step ended: `undefined` where it passed, with its values added to the exchange. */
export type Outcome = Rejection | Final | undefined;

/** A runnable piece of a filter. It makes a promise only where it meets one. A throw is just thrown. */
export type Step = (exchange: Exchange) => Outcome | Promise<Outcome>;

export function printError(error: unknown, request: HttpRequest): void {
  // HTTP/2 lets bytes into a path that a terminal would act on.
  const path = request.path.replace(/[^!-~\u0100-\uffff]/g, (character) => encodeURIComponent(character));
  printFailure(`${request.method} ${path} failed:`, error);
}

/** Never throws, as printing does at a getter that throws. */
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
  /** What the parsers made of the path's segments, in the order that the path index asked them. */
  parsed: unknown[] = [];
  /** The number of segments matched. Kept only where the alternatives just passed differ in it. */
  cursor = 0;
  /** The values of each `branch` prefix that has run. */
  captured: Map<Capture, unknown[]> | undefined;

  /** What was thrown, where that is why the reply is a 500. */
  failure: { readonly error: unknown } | undefined;

  constructor(
    readonly request: Incoming,
    public scope: Scope,
    /** Tells `onError` of a failure that has no bearing on the reply. */
    readonly report: (error: unknown, request: Incoming) => void = printError,
  ) {}

  /** For observers: the template of the route whose path matched, such as `/todos/{id}`. */
  get route(): string | undefined {
    return this.scope.route && templateOf(this.scope.route);
  }

  /** An exchange for a step that may be abandoned while it runs, and must then change nothing here. */
  fork(): Exchange {
    const fork = new Exchange(this.request, this.scope, this.report);
    fork.parsed = this.parsed;
    fork.captured = this.captured;
    return fork;
  }

  /** Takes over the state, but not the values, of a fork that has finished. */
  join(fork: Exchange): void {
    this.scope = fork.scope;
    this.cursor = fork.cursor;
  }
}

/** Takes the values after the first `count` off the exchange. Those of a `branch` prefix may still be needed. */
export function dropValues({ values, captured }: Exchange, count: number): void {
  while (values.length > count) {
    const value = values.pop();
    if (captured && [...captured.values()].some((kept) => kept.includes(value))) continue;
    discardAnswer(value);
  }
}
