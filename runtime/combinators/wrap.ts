import { toReply } from "../reply/to-reply.js";
import { dropValues } from "../tree/exchange.js";
import { discard, releaseAfter } from "../reply/chunks.js";
import { filterOf, treeOf } from "./tree-filter.js";
import { Final, type Exchange, type Outcome, type Step } from "../tree/exchange.js";
import { reportLate } from "../tree/reporting.js";
import type { Filter } from "./filter.js";
import { applyEdits } from "./layer.js";
import { checkFunction } from "../usage/usage-error.js";
import { ownRejection, Rejection } from "../errors/rejection.js";
import { isStreamed, type Reply } from "../reply/reply.js";
import type { HttpRequest } from "../request/request.js";
import { unwind } from "../tree/scope.js";
import type { Values } from "../values/values.js";

/** The function that `wrap.around` takes. `next` runs the wrapped filter, and may be called once. */
export type Around = (request: HttpRequest, next: () => Promise<Reply | Rejection>) => unknown;

/**
 * Makes a wrapper from a function that transforms a filter. `with` calls it once, at start-up.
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
 * rejection, including not-found, and rethrows its exceptions. Return an answer or a rejection.
 *
 * @example wrap.around(async (request, next) => (await next()).withHeader("x-served-by", hostname))
 */
wrap.around = function around(fn: Around): (inner: Filter<Values>) => Filter<[Reply]> {
  checkFunction("wrap.around", fn);
  const layer = {
    answers: true,
    arity: 1,
    enclose:
      (inner: Step): Step =>
      (exchange) =>
        runAround(fn, inner, exchange),
  };
  return (inner) => filterOf({ kind: "layer", inner: treeOf(inner, "A wrapper"), layer });
};

/**
 * The state of the wrapped filter. "ended" means that it gave a final answer or threw, so no later filter may
 * run.
 */
type Progress = "unstarted" | "running" | "passed" | "rejected" | "ended";

async function runAround(fn: Around, inner: Step, exchange: Exchange): Promise<Outcome> {
  const start = exchange.scope;
  const fork = exchange.fork();
  let state = "unstarted" as Progress;
  let made: Reply | undefined;
  let settled = false;

  async function run(): Promise<Reply | Rejection> {
    state = "running";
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
    const given = await fn(exchange.request, next);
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
    if (state !== "passed") exchange.scope = unwind(start, fork.scope);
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
