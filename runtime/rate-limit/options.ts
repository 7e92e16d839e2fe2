import { isFilter } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import { checkOptions, LONGEST_TIMER_MS, usageError } from "../usage/usage-error.js";

export interface RateLimitOptions {
  /** How many requests each key may make in one window. */
  readonly limit: number;
  /** The length of a window, which starts with a key's first request. A whole number. */
  readonly seconds: number;
  /** Extracts what requests are counted by. `rateLimit.address()` by default. If it rejects, so does the route. */
  readonly key?: Filter<[string | number]>;
  /** Shares the counts between processes. Without it each process counts in its own memory. */
  readonly store?: RateLimitStore | undefined;
}

export interface RateLimitStore {
  /** A client of the package ioredis, iovalkey or redis. Connecting and closing it is up to you. */
  readonly client: RedisClient;
  /** Identifies this limit in the store. Limiters with the same name share their counts. */
  readonly name: string;
  /**
   * What happens to a request while the store fails: it is counted in this process ("memory", the default),
   * passes uncounted ("allow"), or gets 503 ("refuse"). The start of each outage goes to `onError`.
   *
   * During an outage, one request at a time retries the store, and the others do not wait.
   */
  readonly whenDown?: "memory" | "allow" | "refuse";
  /** The milliseconds after which a store that has not answered counts as down. 500 by default. */
  readonly timeout?: number;
}

/** The members by which the supported clients are recognised. */
export type RedisClient =
  | { readonly status: string; readonly defineCommand: (...args: never[]) => unknown }
  | { readonly isOpen: boolean; readonly isReady?: boolean; readonly eval: (...args: never[]) => unknown };

/** Counts in memory expire by a timer. */
const MAX_SECONDS = Math.floor(LONGEST_TIMER_MS / 1000);

export function checkRateLimit(options: RateLimitOptions): RateLimitOptions {
  if (isFilter(options)) {
    throw usageError("rateLimit", "options, as in api.with(rateLimit({ limit: 100, seconds: 60 }))", options);
  }
  const { limit, seconds, key } = checkOptions("rateLimit", options, ["limit", "seconds", "key", "store"]);
  if (!Number.isSafeInteger(limit) || limit < 1) {
    throw usageError("rateLimit", "limit as a whole number of requests, 1 or more", limit);
  }
  if (!Number.isInteger(seconds) || seconds < 1 || seconds > MAX_SECONDS) {
    throw usageError("rateLimit", `seconds as a whole number from 1 to ${MAX_SECONDS}`, seconds);
  }
  if (key !== undefined && !isFilter(key)) {
    throw usageError("rateLimit", 'key as a filter, such as header("x-api-key")', key);
  }
  return options;
}

export function checkStore(store: RateLimitStore): Required<RateLimitStore> {
  const where = "The store of rateLimit";
  if (isClient(store)) throw usageError(where, '{ client, name: "login" }', store);
  const {
    client,
    name,
    whenDown = "memory",
    timeout = 500,
  } = checkOptions(where, store, ["client", "name", "whenDown", "timeout"]);
  if (!isClient(client)) throw usageError(where, "a client of ioredis, iovalkey or redis", client);
  if (typeof name !== "string" || name === "") throw usageError(where, 'a name, such as "login"', name);
  if (!["memory", "allow", "refuse"].includes(whenDown)) {
    throw usageError(where, 'whenDown as "memory", "allow" or "refuse"', whenDown);
  }
  if (typeof timeout !== "number" || !(timeout > 0 && timeout <= LONGEST_TIMER_MS)) {
    throw usageError(where, `timeout as milliseconds above 0 and up to ${LONGEST_TIMER_MS}`, timeout);
  }
  return { client, name, whenDown, timeout };
}

function isClient(value: unknown): boolean {
  const { defineCommand, isOpen, eval: evaluate } = Object(value) as Record<string, unknown>;
  return (
    typeof defineCommand === "function" || (typeof isOpen === "boolean" && typeof evaluate === "function")
  );
}
