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
import { nodeUsesOf } from "./node-uses.js";

/** Called with each error whose details are not sent to the client. */
export type ErrorHandler = (error: unknown, request: HttpRequest) => unknown;

/** Is given the request too, so that a transport needs no closure for each one. */
type Then<Request, R> = (reply: Reply, request: Request) => R;

export interface Responder {
  /** Never throws or rejects. */
  respond(request: Incoming): Reply | Promise<Reply>;
  /**
   * Passes the reply to `then`, which must not throw. This creates one promise fewer than awaiting `respond`.
   * Given a `protocolError`, it answers with that and runs no filter.
   */
  respondWith<Request extends Incoming, R>(
    request: Request,
    then: Then<Request, R>,
    protocolError?: Rejection,
  ): R | Promise<R>;
  /** The reply for a request that could not be parsed. Never throws. */
  refuseUnparsed(protocolError: Rejection): Reply;
  /** Calls `onError`. Never throws. */
  report(error: unknown, request: Incoming): void;
}

/** Never sent, but it appears in logs. 499 is nginx's status for this case. */
const CLIENT_LEFT = reject(499, "The client left before the answer was ready.");

const same = (reply: Reply): Reply => reply;

export function createResponder(tree: Tree, limits: Limits, onError: ErrorHandler = printError): Responder {
  noteServer();
  const run = compile(tree);
  const serverWide = [...nodeUsesOf(tree).serverWide];
  const start = initialScope(limits);

  function report(error: unknown, request: Incoming): void {
    const call = (): unknown => onError(error, request);
    new Promise((resolve) => resolve(request.inContext ? request.inContext(call) : call())).catch(
      (failure: unknown) => {
        printError(error, request);
        printFailure("onError failed too:", failure);
      },
    );
  }

  /** Passes the reply through the observers. If one throws, the error is reported and the reply is still sent. */
  function finish(decided: Reply, exchange: Exchange): Reply {
    const { request } = exchange;
    const { observers } = exchange.scope;
    const last = request.lastObservers;
    request.answered = true;
    if (observers.length === 0 && !last) return decided;
    let reply = decided;
    for (const observer of last ? [...observers, ...last] : observers) {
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
    const formatter = exchange.scope.observers.findLast((observer) => observer.errorReply);
    return (formatter?.errorReply ?? problem)(rejection, exchange);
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

  function respondWith<Request extends Incoming, R>(
    request: Request,
    thenForRequest: Then<Request, R>,
    protocolError?: Rejection,
  ): R | Promise<R> {
    // The exchange's request is this one.
    const then = thenForRequest as Then<Incoming, R>;
    const exchange = new Exchange(request, start, report);
    let outcome: Outcome | Promise<Outcome>;
    try {
      outcome = protocolError ?? urlLimitError(request, limits);
      if (outcome) for (const layer of serverWide) layer.enter!(exchange);
      else outcome = run(exchange);
    } catch (error) {
      return then(finish(fail(error, exchange), exchange), request);
    }
    return outcome instanceof Promise
      ? answerLater(outcome, exchange, then)
      : answer(outcome, exchange, then);
  }

  function answer<R>(outcome: Outcome, exchange: Exchange, then: Then<Incoming, R>): R | Promise<R> {
    const reply = attempt(outcome, exchange);
    return reply instanceof Promise
      ? finishLater(reply, exchange, then)
      : then(finish(reply, exchange), exchange.request);
  }

  function answerLater<R>(
    pending: Promise<Outcome>,
    exchange: Exchange,
    then: Then<Incoming, R>,
  ): Promise<R> {
    return pending.then(
      (outcome) =>
        exchange.scope.context
          ? inContext(exchange, () => answer(outcome, exchange, same), then)
          : answer(outcome, exchange, then),
      (error: unknown) => inContext(exchange, () => finish(fail(error, exchange), exchange), then),
    );
  }

  function finishLater<R>(pending: Promise<Reply>, exchange: Exchange, then: Then<Incoming, R>): Promise<R> {
    return pending
      .catch((error: unknown) => fail(error, exchange))
      .then((reply) => then(finish(reply, exchange), exchange.request));
  }

  function refuseUnparsed(protocolError: Rejection): Reply {
    const request = serverWide[0]?.unparsedRequest!();
    // With a protocol error no filter runs, so the reply is not a promise.
    return request ? (respondWith(request, same, protocolError) as Reply) : problem(protocolError);
  }

  return { respond: (request) => respondWith(request, same), respondWith, refuseUnparsed, report };
}

/** `then` stays outside the wrapper's async context: it may pass the request on to an outer server. */
function inContext<R>(
  { scope, request }: Exchange,
  decide: () => Reply | Promise<Reply>,
  then: Then<Incoming, R>,
): R | Promise<R> {
  return whenReady(scope.context ? scope.context(decide) : decide(), (reply) => then(reply, request));
}
