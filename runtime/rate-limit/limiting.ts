// The wrapper that extracts a request's key and counts it.
import { createHash } from "node:crypto";
import type { Filter, Wrapper } from "../combinators/filter.js";
import { wrapperOf } from "../combinators/layer.js";
import type { Rejection } from "../errors/rejection.js";
import type { Incoming } from "../request/request.js";
import { Final, type Exchange, type Outcome, type Step } from "../tree/exchange.js";
import { usageError } from "../usage/usage-error.js";
import type { Values } from "../values/values.js";
import type { Counter } from "./counter.js";
import { filterOf, treeOf } from "../combinators/tree-filter.js";

const TOO_MANY = { headers: { "retry-after": "The seconds until requests are accepted again." } };

/**
 * Makes `guard & inner`, where the guard runs `key` and counts. Like `wrap.matched` it acts only on a matched
 * route, but it keeps the values, so that their types still describe the replies.
 */
export function limiting(key: Filter<Values>, count: Counter, statuses: readonly number[]): Wrapper {
  /** Set for the guard, which a `recover` or `cors` in `inner` makes run for unmatched requests too. */
  const matched = new WeakSet<Exchange>();
  /** A request counts once, even if it tries several alternatives that this limiter wraps. */
  const counted = new WeakMap<Incoming, Promise<Rejection | undefined>>();

  async function check(extractKey: Step, exchange: Exchange): Promise<Outcome> {
    const { request, values, report } = exchange;
    const before = values.length;
    const outcome = await extractKey(exchange);
    if (outcome) return outcome;
    const digest = digestOf(values.splice(before));
    const pending = counted.get(request) ?? count(digest, (error) => report(error, request));
    counted.set(request, pending);
    const refusal = await pending;
    return refusal && new Final(refusal);
  }

  const guard = filterOf<[]>({
    kind: "layer",
    inner: treeOf(key, "rateLimit"),
    layer: {
      arity: 0,
      enclose: (extractKey) => (exchange) =>
        matched.delete(exchange) ? check(extractKey, exchange) : undefined,
    },
  });
  const whenMatched = wrapperOf({
    matchedOnly: true,
    enclose: (guarded) => (exchange) => {
      matched.add(exchange);
      return guarded(exchange);
    },
    metadata: { rejects: [], throws: statuses },
    adds: { responses: { 429: TOO_MANY } },
  });
  return <T extends Values>(inner: Filter<T>) =>
    whenMatched(
      filterOf<T>({ kind: "and", parts: [treeOf(guard, "rateLimit"), treeOf(inner, "A wrapper")] }),
    );
}

/** Hashed, because a key may be a secret, or as long as a client cares to make it. */
function digestOf(values: readonly unknown[]): string {
  const key = values.length === 1 ? values[0] : values;
  if (typeof key !== "string" && !Number.isFinite(key)) {
    throw usageError("rateLimit", "its key to extract one string or number", key);
  }
  return createHash("sha256").update(String(key)).digest("base64url").slice(0, 22);
}
