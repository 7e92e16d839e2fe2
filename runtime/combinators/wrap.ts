import { discardAnswer, toReply } from "../reply/to-reply.js";
import { dropValues } from "../tree/exchange.js";
import { discard, releaseAfter } from "../reply/chunks.js";
import { filterOf, treeOf } from "./tree-filter.js";
import { Final, runningScope, type Exchange, type Outcome, type Step } from "../tree/exchange.js";
import { reportLate } from "../tree/reporting.js";
import type { Filter } from "./filter.js";
import { captureContext } from "./async-context.js";
import { applyEdits } from "./layer.js";
import { allowSerializer } from "./serialized.js";
import { checkFunction, checkOptions, usageError } from "../usage/usage-error.js";
import { ownRejection, Rejection } from "../errors/rejection.js";
import { isStreamed, type Reply } from "../reply/reply.js";
import type { HttpRequest } from "../request/request.js";
import { whenReady } from "../async/thenable.js";
import { checkDoc, type WrapperDoc } from "../tree/doc.js";
import { unwind, type Deadline } from "../tree/scope.js";
import type { Layer } from "../tree/tree.js";
import type { Values } from "../values/values.js";

/** The third argument of a wrapper's function: the state of the `timeout` around the wrapper. */
export interface WrapperContext {
  /** Whether a `timeout` outside this wrapper has already answered the client. It is read anew each time. */
  readonly timedOut: boolean;
  /** Aborts when such a `timeout` expires or the client disconnects. */
  readonly signal: AbortSignal;
}

/** A function for `wrap.around` or `wrap.matched`. `next` runs the wrapped filter, and may be called once. */
export type Around = (request: HttpRequest, next: () => Promise<Reply | Rejection>) => unknown;

/** An `Around` that also reads its third argument. */
export type AroundWithContext = (
  request: HttpRequest,
  next: () => Promise<Reply | Rejection>,
  context: WrapperContext,
) => unknown;

/**
 * Makes a wrapper from a function that transforms a filter. `with` calls it once, at start-up.
 *
 * The function sees the wrapped value as `unknown`. To keep the types, pass `with` a generic function instead:
 * `<T extends Values>(inner: Filter<T>) => guard & inner`.
 *
 * @example const enveloped = wrap((inner) => (admin & inner).map((data) => ({ data })));
 */
export function wrap<In extends Values = [unknown], Out extends Values = In>(
  wrapper: (inner: Filter<In>) => Filter<Out>,
): (inner: Filter<In>) => Filter<Out> {
  return checkFunction("wrap", wrapper);
}

/**
 * Makes a wrapper that runs around each request. `next()` resolves to the wrapped filter's reply or
 * rejection, including not-found, and rethrows its exceptions. Return an answer or a rejection. To run only
 * for the wrapped routes, use `wrap.matched`.
 *
 * A stream from `next()` that the wrapper does not send is stopped: immediately or, if the response is another
 * stream, when that ends.
 *
 * An `AsyncLocalStorage` store in which `next()` is called also covers the later work for that reply: a stream's
 * generator, a WebSocket's handler, `onError`, and `formatErrors` or a `log` sink even if applied outside this
 * wrapper. Another alternative, a filter joined after it with `&` and the function of an outer `wrap.around` do not
 * see it. Nothing is kept if the wrapper responds without calling `next()`.
 *
 * @example wrap.around(async (request, next) => (await next()).withHeader("x-served-by", hostname))
 */
wrap.around = function around(
  fn: AroundWithContext,
  adds?: WrapperDoc,
): (inner: Filter<Values>) => Filter<[Reply]> {
  return wrapperAround("wrap.around", fn, adds, false);
};

/**
 * Like `wrap.around`, but runs only for a request whose path and method match a route of the wrapped filter.
 * If a `timeout` outside it has answered meanwhile, `next()` throws a `TimeoutError`, so a transaction rolls
 * back. `adds` declares the wrapper's own responses and headers for the OpenAPI document.
 *
 * That `TimeoutError` is not reported. The function runs once per use of `.with`, so if two routes may match one
 * request, write `(a | b).with(wrapper)`.
 *
 * @example wrap.matched((request, next) => (isBusy() ? reject(429) : next()), { responses: { 429: "Busy." } })
 */
wrap.matched = function matched(
  fn: AroundWithContext,
  adds?: WrapperDoc,
): (inner: Filter<Values>) => Filter<[Reply]> {
  return wrapperAround("wrap.matched", fn, adds, true);
};

allowSerializer(wrap.around);
allowSerializer(wrap.matched);

function wrapperAround(
  where: string,
  fn: AroundWithContext,
  adds: WrapperDoc | undefined,
  matchedOnly: boolean,
): (inner: Filter<Values>) => Filter<[Reply]> {
  checkFunction(where, fn);
  const rejects = adds === undefined ? [] : declaredRejections(where, adds);
  const layer: Layer = {
    answers: !matchedOnly,
    matchedOnly,
    readsClient: true,
    arity: 1,
    enclose(inner) {
      const step = matchedOnly ? failingAfterTimeout(inner) : inner;
      return (exchange) => runAround(fn, step, exchange);
    },
    adds,
    // An empty list would claim that the function never rejects.
    ...(rejects.length > 0 && { metadata: { rejects } }),
  };
  return (inner) => filterOf({ kind: "layer", inner: treeOf(inner, "A wrapper"), layer });
}

/** Checks `adds`, and returns its error statuses that have no content of their own. */
function declaredRejections(where: string, adds: WrapperDoc): number[] {
  const { responses = {}, headers = {} } = checkOptions(where, adds, ["responses", "headers"]);
  checkDoc({ responses });
  const isObject = typeof headers === "object" && headers !== null && !Array.isArray(headers);
  if (!isObject || Object.values(headers).some((description) => typeof description !== "string"))
    throw usageError(where, 'headers as descriptions by name, such as { etag: "The version." }', headers);
  return Object.entries(responses)
    .filter(([, response]) => typeof response === "string" || !(response.schema ?? response.media))
    .map(([status]) => Number(status))
    .filter((status) => status >= 400);
}

/** The client has been told that the request failed, so the wrapper must not see it succeed. */
function failingAfterTimeout(inner: Step): Step {
  return (exchange) => {
    const { deadline } = exchange.scope;
    if (!deadline) return inner(exchange);
    return whenReady(inner(exchange), (outcome) => {
      if (!deadline.expired) return outcome;
      if (outcome instanceof Final) discardAnswer(outcome.answer);
      throw new DOMException("The request timed out.", "TimeoutError");
    });
  };
}

class TimeoutView implements WrapperContext {
  readonly #request: HttpRequest;
  readonly #deadline: Deadline | undefined;

  constructor({ request, scope }: Exchange) {
    this.#request = request;
    this.#deadline = scope.deadline;
  }

  get timedOut(): boolean {
    return this.#deadline?.expired === true;
  }

  get signal(): AbortSignal {
    return (this.#deadline ?? this.#request).signal;
  }
}

/**
 * The state of the wrapped filter. "ended" means that it gave a final answer or threw, so no later filter may
 * run.
 */
type Progress = "unstarted" | "running" | "passed" | "rejected" | "ended";

async function runAround(fn: AroundWithContext, inner: Step, exchange: Exchange): Promise<Outcome> {
  const start = exchange.scope;
  const fork = exchange.fork();
  let state = "unstarted" as Progress;
  let made: Reply | undefined;
  let settled = false;

  async function run(): Promise<Reply | Rejection> {
    state = "running";
    fork.scope = { ...start, context: captureContext(fork.request) };
    exchange.running = fork;
    let reached: Progress = "ended";
    try {
      const outcome = await inner(fork);
      if (outcome instanceof Rejection) {
        reached = "rejected";
        return outcome;
      }
      const answer = outcome ? outcome.answer : fork.values.at(-1);
      if (answer instanceof Rejection) return answer;
      const edits = fork.scope.edits.slice(start.edits.length);
      fork.scope = { ...fork.scope, edits: start.edits };
      made = await applyEdits(toReply(answer, fork.scope.declared), edits, fork.request);
      if (settled) discard(made.body);
      if (!outcome) reached = "passed";
      return made;
    } finally {
      state = reached;
      if (reached !== "passed" && !made) dropValues(fork, 0);
      if (!settled) exchange.join(fork);
    }
  }

  function next(): Promise<Reply | Rejection> {
    if (state !== "unstarted" || settled)
      throw new Error("next() may be called once, before its wrapper returns.");
    const running = run();
    // A wrapper may answer without awaiting this, as on a timeout. A later failure must not crash the
    // process.
    running.catch((error: unknown) => settled && reportLate(error, exchange));
    return running;
  }

  let answer: Reply | Rejection;
  try {
    const given = await fn(exchange.request, next, new TimeoutView(exchange));
    if (given === undefined && state !== "unstarted") {
      throw new TypeError(
        "A wrapper called next() and returned nothing. Return what next() gave, or another answer.",
      );
    }
    answer = given instanceof Rejection ? ownRejection(given as Rejection) : toReply(given);
  } catch (error) {
    discard(made?.body);
    throw error;
  } finally {
    settled = true;
    exchange.running = undefined;
    if (state !== "passed") exchange.scope = unwind(start, runningScope(fork));
  }

  if (answer instanceof Rejection) {
    discard(made?.body);
    return state === "running" || state === "ended" ? new Final(answer) : answer;
  }
  // A streamed answer may still be reading the original body, so release that only when the stream ends.
  if (isStreamed(answer.body)) releaseAfter(answer.body, made?.body);
  else discard(made?.body);
  // If the wrapped filter did not pass, the answer is final: later filters must not run.
  if (state !== "passed") return new Final(answer);
  exchange.values.push(answer);
  return undefined;
}
