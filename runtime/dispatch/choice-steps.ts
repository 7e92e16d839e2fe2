// Steps that decide what happens after a rejection.
import { dropValues } from "../tree/exchange.js";
import { Final, type Exchange, type Outcome, type Step } from "../tree/exchange.js";
import { whenReady } from "../async/thenable.js";
import { usageError } from "../usage/usage-error.js";
import { compareRejections, isMisrouted, mergeRejections, UNMATCHED } from "../errors/ranking.js";
import { ownRejection, Rejection } from "../errors/rejection.js";
import { unwind, type Scope } from "../tree/scope.js";
import type { PathPart } from "../tree/template.js";
import type { Catcher } from "../tree/tree.js";

type Result = Outcome | Promise<Outcome>;

/** The progress through a list of alternatives. */
interface Attempt {
  /** The number of values that each alternative starts with. */
  readonly base: number;
  readonly start: Scope;
  next: number;
  /** The best rejection so far. `scope` is the scope of the alternative that gave it. */
  rejection: Rejection;
  scope: Scope;
}

/** Merges an alternative's rejection. Among equal routing misses, keeps the scope of the first with an observer. */
function weigh(attempt: Attempt, rejection: Rejection, scope: Scope): void {
  const lead = compareRejections(rejection, attempt.rejection);
  const { observers } = attempt.start;
  const isObserved = attempt.scope.observers === observers && scope.observers !== observers;
  if (attempt.next === 1 || lead > 0 || (lead === 0 && isMisrouted(rejection) && isObserved)) {
    attempt.scope = scope;
  }
  attempt.rejection = mergeRejections(attempt.rejection, rejection);
}

/** Tries each of `ways` from the same state, while `goesOn` is true for the merged rejection so far. */
function alternatives(ways: readonly Step[], goesOn: (rejection: Rejection) => boolean): Step {
  function tryRest(exchange: Exchange, attempt: Attempt): Result {
    while (attempt.next < ways.length && goesOn(attempt.rejection)) {
      dropValues(exchange, attempt.base);
      exchange.scope = attempt.start;
      const outcome = ways[attempt.next++]!(exchange);
      if (outcome instanceof Promise) return resume(outcome, exchange, attempt);
      if (!(outcome instanceof Rejection) || exchange.request.bodyTaken) return outcome;
      weigh(attempt, outcome, exchange.scope);
    }
    exchange.scope = attempt.scope;
    return attempt.rejection;
  }

  async function resume(pending: Promise<Outcome>, exchange: Exchange, attempt: Attempt): Promise<Outcome> {
    const outcome = await pending;
    if (!(outcome instanceof Rejection) || exchange.request.bodyTaken) return outcome;
    weigh(attempt, outcome, exchange.scope);
    return tryRest(exchange, attempt);
  }

  return (exchange) => {
    const { values, scope } = exchange;
    return tryRest(exchange, { base: values.length, start: scope, next: 0, rejection: UNMATCHED, scope });
  };
}

export function firstOf(ways: readonly Step[]): Step {
  return alternatives(ways, () => true);
}

export function fallback(first: Step, second: Step): Step {
  return alternatives([first, second], (rejection) => rejection.reason.unmatched === true);
}

/** Runs `inner`. If it rejects, restores the values and the scope and calls `handle`. */
function catching(inner: Step, handle: (rejection: Rejection, exchange: Exchange) => Result): Step {
  return (exchange) => {
    const { scope, values } = exchange;
    const base = values.length;
    return whenReady(inner(exchange), (outcome) => {
      if (!(outcome instanceof Rejection)) return outcome;
      dropValues(exchange, base);
      exchange.scope = unwind(scope, exchange.scope);
      return handle(outcome, exchange);
    });
  };
}

export function recover(inner: Step, handler: Catcher): Step {
  return catching(inner, (rejection) =>
    whenReady(handler(rejection), (answer) =>
      answer instanceof Rejection ? ownRejection(answer as Rejection) : new Final(answer),
    ),
  );
}

/** `skip` continues from the cursor at which `inner` began. */
export function orElse(inner: Step, handler: Catcher, skip: Step): Step {
  return catching(inner, (rejection, exchange) =>
    whenReady(exchange.request.bodyTaken ? rejection : handler(rejection), (values) => {
      if (values instanceof Rejection) return ownRejection(values as Rejection);
      if (!Array.isArray(values))
        throw usageError("orElse", "its function to give a tuple or a rejection", values);
      for (const value of values) exchange.values.push(value);
      return continueWithout(skip, rejection, exchange);
    }),
  );
}

export function optional(inner: Step, arity: number, skip: Step): Step {
  return catching(inner, (rejection, exchange) => {
    if (!rejection.reason.absent) return rejection;
    for (let count = 0; count < arity; count++) exchange.values.push(undefined);
    return continueWithout(skip, rejection, exchange);
  });
}

/** If the path does not match without the filter that rejected, that rejection is more useful than a 404. */
function continueWithout(skip: Step, suppressed: Rejection, exchange: Exchange): Result {
  const outcome = skip(exchange);
  return outcome instanceof Rejection ? mergeRejections(suppressed, outcome) : outcome;
}

export function setCursor(cursor: number): Step {
  return (exchange) => {
    exchange.cursor = cursor;
    return undefined;
  };
}

/** Sets the route template from `cursor` on, or clears it if `rest` is `undefined`. */
export function setRoute(cursor: number, rest: readonly PathPart[] | undefined): Step {
  // The prefix is nearly always the last request's, and the same array lets `templateOf` use its cache.
  let prefix: Scope["route"];
  let joined: Scope["route"];
  return (exchange) => {
    const { scope } = exchange;
    const isWhole = cursor === 0 || !rest;
    if (!isWhole && scope.route !== prefix) joined = (prefix = scope.route)?.slice(0, cursor).concat(rest);
    exchange.scope = { ...scope, route: isWhole ? rest : joined };
    return undefined;
  };
}

/** Runs the step that was planned for the current cursor. */
export function byCursor(cursors: readonly number[], ways: readonly Step[]): Step {
  return (exchange) => ways[cursors.indexOf(exchange.cursor)]!(exchange);
}
