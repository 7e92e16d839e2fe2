// Runs the filter for a request, and turns its value, rejection or error into a reply.
import { toReply } from "../reply/to-reply.js";
import { dropValues } from "../tree/exchange.js";
import { claim } from "../reply/chunks.js";
import { Exchange, Final, printError, printFailure, type Outcome } from "../tree/exchange.js";
import { whenReady } from "../async/thenable.js";
import { isReportable } from "../tree/reporting.js";
import { applyEdits } from "../combinators/layer.js";
import { urlLimitError, type Limits } from "../request/limits.js";
import { problem } from "../reply/problem.js";
import { holds, isAbort, ownRejection, reject, Rejection } from "../errors/rejection.js";
import { isStreamed, type Reply } from "../reply/reply.js";
import type { HttpRequest, Incoming } from "../request/request.js";
import { initialScope } from "../tree/scope.js";
import type { Tree } from "../tree/tree.js";
import { noteServer } from "../copies/legacy-caller.js";
import { compile } from "./dispatcher.js";

/** Called with each error whose details are not sent to the client. */
export type ErrorHandler = (error: unknown, request: HttpRequest) => unknown;

export interface Responder {
  /** Never throws or rejects. */
  respond(request: Incoming): Reply | Promise<Reply>;
  /** Passes the reply to `then`, which must not throw. This creates one promise fewer than awaiting `respond`. */
  respondWith<R>(request: Incoming, then: (reply: Reply) => R): R | Promise<R>;
  /** Calls `onError`. Never throws. */
  report(error: unknown, request: Incoming): void;
}

/** Never sent, but it appears in logs. 499 is nginx's status for this case. */
const CLIENT_LEFT = reject(499, "The client left before the answer was ready.");

export function createResponder(tree: Tree, limits: Limits, onError: ErrorHandler = printError): Responder {
  noteServer();
  const run = compile(tree);
  const start = initialScope(limits);

  function report(error: unknown, request: Incoming): void {
    new Promise((resolve) => resolve(onError(error, request))).catch((failure: unknown) => {
      printError(error, request);
      printFailure("onError failed too:", failure);
    });
  }

  /** Passes the reply through the observers. If one throws, the error is reported and the reply is still sent. */
  function finish(decided: Reply, exchange: Exchange): Reply {
    const { request, scope } = exchange;
    request.answered = true;
    if (scope.observers.length === 0 && !request.lastObservers) return decided;
    let reply = decided;
    for (const observer of request.lastObservers
      ? [...scope.observers, ...request.lastObservers]
      : scope.observers) {
      try {
        reply = observer(reply, exchange);
      } catch (error) {
        report(error, request);
      }
    }
    return reply;
  }

  function refuse(rejection: Rejection, exchange: Exchange): Reply {
    const { custom } = rejection.reason;
    exchange.captured = undefined;
    dropValues(exchange, 0);
    if (custom && isReportable(custom.value)) {
      exchange.failure = { error: custom.value };
      report(custom.value, exchange.request);
    }
    return problem(rejection);
  }

  function fail(error: unknown, exchange: Exchange): Reply {
    if (isAbort(error) && exchange.request.signal.aborted) return problem(CLIENT_LEFT);
    const isRejection = holds(() => error instanceof Rejection);
    return refuse(isRejection ? ownRejection(error as Rejection) : reject.custom(error), exchange);
  }

  function conclude(outcome: Outcome, exchange: Exchange): Reply | Promise<Reply> {
    const answer = outcome instanceof Final ? outcome.answer : (outcome ?? exchange.values.at(-1));
    if (answer instanceof Rejection) return refuse(answer as Rejection, exchange);
    const reply = toReply(answer, exchange.scope.declared);
    const { request, scope } = exchange;
    if (isStreamed(reply.body))
      return whenReady(claim(reply.body), () => applyEdits(reply, scope.edits, request));
    return scope.edits.length === 0 ? reply : applyEdits(reply, scope.edits, request);
  }

  function attempt(outcome: Outcome, exchange: Exchange): Reply | Promise<Reply> {
    try {
      return conclude(outcome, exchange);
    } catch (error) {
      return fail(error, exchange);
    }
  }

  function respondWith<R>(request: Incoming, then: (reply: Reply) => R): R | Promise<R> {
    const exchange = new Exchange(request, start, report);
    let outcome: Outcome | Promise<Outcome>;
    try {
      outcome = urlLimitError(request, limits) ?? run(exchange);
    } catch (error) {
      return then(finish(fail(error, exchange), exchange));
    }
    return outcome instanceof Promise
      ? answerLater(outcome, exchange, then)
      : answer(outcome, exchange, then);
  }

  function answer<R>(outcome: Outcome, exchange: Exchange, then: (reply: Reply) => R): R | Promise<R> {
    const reply = attempt(outcome, exchange);
    return reply instanceof Promise ? finishLater(reply, exchange, then) : then(finish(reply, exchange));
  }

  function answerLater<R>(
    pending: Promise<Outcome>,
    exchange: Exchange,
    then: (reply: Reply) => R,
  ): Promise<R> {
    return pending.then(
      (outcome) => answer(outcome, exchange, then),
      (error: unknown) => then(finish(fail(error, exchange), exchange)),
    );
  }

  function finishLater<R>(
    pending: Promise<Reply>,
    exchange: Exchange,
    then: (reply: Reply) => R,
  ): Promise<R> {
    return pending
      .catch((error: unknown) => fail(error, exchange))
      .then((reply) => then(finish(reply, exchange)));
  }

  return { respond: (request) => respondWith(request, (reply) => reply), respondWith, report };
}
