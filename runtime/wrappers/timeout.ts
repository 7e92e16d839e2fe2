import { discardAnswer } from "../reply/to-reply.js";
import { Final, runningScope, type Exchange, type Outcome, type Step } from "../tree/exchange.js";
import { reportLate } from "../tree/reporting.js";
import type { Wrapper } from "../combinators/filter.js";
import { wrapperOf } from "../combinators/layer.js";
import { LONGEST_TIMER_MS, usageError } from "../usage/usage-error.js";
import { reject, type Rejection } from "../errors/rejection.js";
import { unwind, type Deadline } from "../tree/scope.js";

class Countdown implements Deadline {
  readonly #outer: { readonly signal: AbortSignal; readonly expired?: boolean };
  #expired = false;
  #controller: AbortController | undefined;

  constructor({ scope, request }: Exchange) {
    this.#outer = scope.deadline ?? request;
  }

  get expired(): boolean {
    return this.#expired || this.#outer.expired === true;
  }

  get signal(): AbortSignal {
    if (this.#controller) return this.#controller.signal;
    const controller = (this.#controller = new AbortController());
    const outer = this.#outer.signal;
    if (this.#expired) this.expire();
    else if (outer.aborted) controller.abort(outer.reason);
    else outer.addEventListener("abort", () => controller.abort(outer.reason), { once: true });
    return controller.signal;
  }

  expire(): void {
    this.#expired = true;
    this.#controller?.abort(new DOMException("The request timed out.", "TimeoutError"));
  }
}

/**
 * Answers 503 if the wrapped filter, including reading the body, has not finished within `milliseconds`. This is a
 * final answer. `signal()` inside the filter then aborts, and no further handler starts. A streamed reply that has
 * begun is not interrupted.
 *
 * After a disconnect the timer keeps running until the handler ends.
 *
 * @example api.with(timeout(5_000))
 */
export function timeout(milliseconds: number): Wrapper {
  if (typeof milliseconds !== "number" || !(milliseconds > 0 && milliseconds <= LONGEST_TIMER_MS)) {
    throw usageError("timeout", `milliseconds above 0 and up to ${LONGEST_TIMER_MS}`, milliseconds);
  }
  const late = reject(503, `No answer was ready within ${milliseconds} ms.`);
  return wrapperOf({
    enclose: (inner) => (exchange) => race(inner, exchange, milliseconds, late),
    metadata: { rejects: [], throws: [503], interrupts: true },
  });
}

function race(
  inner: Step,
  exchange: Exchange,
  milliseconds: number,
  late: Rejection,
): Outcome | Promise<Outcome> {
  const start = exchange.scope;
  const began = performance.now();
  const deadline = new Countdown(exchange);
  const fork = exchange.fork();
  fork.scope = { ...start, deadline };
  const rejoin = (): void => {
    exchange.join(fork);
    exchange.scope = { ...fork.scope, deadline: start.deadline };
    exchange.values.push(...fork.values);
  };

  let outcome: Outcome | Promise<Outcome>;
  try {
    outcome = inner(fork);
  } finally {
    if (!(outcome instanceof Promise)) rejoin();
  }
  if (!(outcome instanceof Promise)) return outcome;

  const pending = outcome;
  exchange.running = fork;
  return new Promise((resolve) => {
    let isAbandoned = false;
    const timer = setTimeout(
      () => {
        isAbandoned = true;
        exchange.running = undefined;
        exchange.scope = unwind(start, runningScope(fork));
        resolve(new Final(late));
        deadline.expire();
      },
      Math.max(0, milliseconds - (performance.now() - began)),
    );

    const settle = (): void => {
      clearTimeout(timer);
      exchange.running = undefined;
      rejoin();
      resolve(pending);
    };
    pending.then(
      (ended) =>
        isAbandoned
          ? [ended instanceof Final && ended.answer, ...fork.values].forEach(discardAnswer)
          : settle(),
      (error: unknown) => {
        if (!isAbandoned) return settle();
        fork.values.forEach(discardAnswer);
        reportLate(error, exchange);
      },
    );
  });
}
