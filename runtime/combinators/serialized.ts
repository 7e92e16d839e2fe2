// Attaches a serializer to a filter's last value. The value stays as it is until it becomes the reply.
import { whenReady } from "../async/thenable.js";
import { Rejection } from "../errors/rejection.js";
import { helpers, writerOf, type Declared, type Serializer } from "../reply/serializer.js";
import { toReply } from "../reply/to-reply.js";
import type { Exchange, Outcome, Step } from "../tree/exchange.js";
import { NEVER_REJECTS } from "../tree/metadata.js";
import type { Tree } from "../tree/tree.js";

type Answerer<Args extends unknown[] = never[]> = (...args: Args) => unknown;

function answering<Args extends unknown[]>(fn: Answerer<Args>, serializer: Serializer): Answerer<Args> {
  const write = writerOf(serializer);
  return (...args) =>
    whenReady(fn(...args), (value) =>
      value === undefined || value instanceof Rejection ? value : toReply(value, { value, write }),
    );
}

/** Adds `serializedBy` to `make`, which makes a wrapper from a function that returns an answer. */
export function allowSerializer<Make extends (fn: never, ...rest: never[]) => unknown>(make: Make): Make {
  const serializedBy =
    (serializer: Serializer) =>
    (fn: Answerer, ...rest: never[]) =>
      make((typeof fn === "function" ? answering(fn, serializer) : fn) as never, ...rest);
  return Object.assign(make, { serializedBy });
}

export function serialized(tree: Tree, serializer: Serializer): Tree {
  // No filter reads the result of `recover`, so it becomes a reply at once.
  if (tree.kind === "recover") return { ...tree, handler: answering(tree.handler, serializer) };
  const write = serializer(helpers);
  const isOrElse = tree.kind === "orElse";

  function declare(outcome: Outcome, exchange: Exchange, base: number, below: Declared | undefined): Outcome {
    const { values, scope } = exchange;
    const previous = scope.declared;
    // When `orElse` is not needed, the value keeps the type that its own handler declared.
    if (outcome || (isOrElse && previous !== below)) return outcome;
    const declared =
      values.length > base ? { value: values[values.length - 1], write, previous, below } : below;
    exchange.scope = { ...scope, declared };
    return outcome;
  }

  /** Separate, so that a synchronous step allocates no closure. */
  function declareLater(
    pending: Promise<Outcome>,
    exchange: Exchange,
    base: number,
    below: Declared | undefined,
  ): Promise<Outcome> {
    return pending.then((outcome) => declare(outcome, exchange, base, below));
  }

  const enclose =
    (inner: Step): Step =>
    (exchange) => {
      const base = exchange.values.length;
      const below = exchange.scope.declared;
      const outcome = inner(exchange);
      return outcome instanceof Promise
        ? declareLater(outcome, exchange, base, below)
        : declare(outcome, exchange, base, below);
    };
  return { kind: "layer", inner: tree, layer: { enclose, metadata: NEVER_REJECTS } };
}
