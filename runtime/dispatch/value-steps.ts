// Steps that extract and transform values. These are the hot path: they allocate only when a result is a promise.
import { Final, type Exchange, type Outcome, type Step } from "../tree/exchange.js";
import { isThenable } from "../async/thenable.js";
import { usageError } from "../usage/usage-error.js";
import { ownRejection, Rejection } from "../errors/rejection.js";
import type { Capture, Leaf } from "../tree/tree.js";
import { ParserFailure } from "./path-index.js";

const pass: Step = () => undefined;

export function sequence(steps: readonly Step[]): Step {
  if (steps.length <= 1) return steps[0] ?? pass;

  function runFrom(exchange: Exchange, first: number): Outcome | Promise<Outcome> {
    for (let index = first; index < steps.length; index++) {
      const outcome = steps[index]!(exchange);
      if (outcome === undefined) continue;
      if (!(outcome instanceof Promise) || index === steps.length - 1) return outcome;
      return resume(outcome, exchange, index + 1);
    }
    return undefined;
  }

  function resume(pending: Promise<Outcome>, exchange: Exchange, next: number): Promise<Outcome> {
    return pending.then((outcome) => outcome ?? runFrom(exchange, next));
  }

  return (exchange) => runFrom(exchange, 0);
}

/** Adds `value` to the exchange, unless it is a rejection. */
function extract(exchange: Exchange, value: unknown): Outcome | Promise<Outcome> {
  if (isThenable(value)) return extractLater(exchange, value);
  if (value instanceof Rejection) return ownRejection(value as Rejection);
  exchange.values.push(value);
  return undefined;
}

function extractLater(exchange: Exchange, pending: PromiseLike<unknown>): Promise<Outcome> {
  return Promise.resolve(pending).then((value) => extract(exchange, value));
}

function rejectionIn(value: unknown): Outcome {
  return value instanceof Rejection ? ownRejection(value as Rejection) : undefined;
}

export function leaf(arity: Leaf["arity"], read: Leaf["read"]): Step {
  if (arity === 1) return (exchange) => extract(exchange, read(exchange));
  return (exchange) => {
    const value = read(exchange);
    return isThenable(value) ? Promise.resolve(value).then(rejectionIn) : rejectionIn(value);
  };
}

export function param(slot: number): Step {
  return (exchange) => {
    const value = exchange.parsed[slot];
    if (value instanceof ParserFailure) throw value.error;
    return extract(exchange, value);
  };
}

/** Removes the values from index `base` on from the exchange, and processes them. */
type Consumer = (exchange: Exchange, base: number) => Outcome | Promise<Outcome>;

/** Runs `inner`, then calls `consume` for the values that it extracted. */
function consuming(inner: Step, consume: Consumer): Step {
  function later(pending: Promise<Outcome>, exchange: Exchange, base: number): Promise<Outcome> {
    return pending.then((outcome) => outcome ?? consume(exchange, base));
  }

  if (inner === pass) return (exchange) => consume(exchange, exchange.values.length);
  return (exchange) => {
    const base = exchange.values.length;
    const outcome = inner(exchange);
    if (outcome === undefined) return consume(exchange, base);
    return outcome instanceof Promise ? later(outcome, exchange, base) : outcome;
  };
}

/** Calls `handler` with the last `count` values. Up to three need no array of arguments. */
function callWithLast(handler: (...values: unknown[]) => unknown, values: unknown[], count: number): unknown {
  if (count === 0) return handler();
  if (count > 3) return handler(...values.splice(-count));
  const last = values.pop();
  if (count === 1) return handler(last);
  const before = values.pop();
  return count === 2 ? handler(before, last) : handler(values.pop(), before, last);
}

export function map(inner: Step, handler: (...values: unknown[]) => unknown): Step {
  return consuming(inner, (exchange, base) => {
    const { scope, values } = exchange;
    // After a timeout has been sent to the client, no further handler may start.
    if (scope.deadline?.expired) return new Final(undefined);
    return extract(exchange, callWithLast(handler, values, values.length - base));
  });
}

/** A `map` that follows another, and so takes exactly one value. */
export function mapLast(handler: (value: unknown) => unknown): Step {
  return (exchange) =>
    exchange.scope.deadline?.expired
      ? new Final(undefined)
      : extract(exchange, handler(exchange.values.pop()));
}

export function untuple(inner: Step): Step {
  return consuming(inner, (exchange, base) => {
    const values = exchange.values.splice(base);
    const [tuple] = values;
    if (values.length !== 1) throw new TypeError(`untupleOne expects one value, but got ${values.length}.`);
    if (Array.isArray(tuple)) for (const value of tuple) exchange.values.push(value);
    else if (tuple !== undefined) throw usageError("untupleOne", "a tuple or undefined", tuple);
    return undefined;
  });
}

export function capture(inner: Step, key: Capture): Step {
  return consuming(inner, (exchange, base) => {
    exchange.captured ??= new Map();
    exchange.captured.set(key, exchange.values.splice(base));
    return undefined;
  });
}

export function replay(key: Capture): Step {
  return (exchange) => {
    exchange.values.push(...exchange.captured!.get(key)!);
    return undefined;
  };
}
