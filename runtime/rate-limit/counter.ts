// Counts requests, in memory or in a store that may fail.
import type { RateLimiterAbstract } from "rate-limiter-flexible";
import { reject, type Rejection } from "../errors/rejection.js";
import { flexible } from "./library.js";
import type { RateLimitOptions, RateLimitStore, RedisClient } from "./options.js";

/** Counts one request. Resolves to its refusal, or to `undefined` if it may go on. */
export type Counter = (key: string, report: (error: Error) => void) => Promise<Rejection | undefined>;

export function memoryCounter({ limit, seconds }: RateLimitOptions): Counter {
  const limiter = new flexible.RateLimiterMemory({ points: limit, duration: seconds });
  return (key) => consume(limiter, key);
}

export function storeCounter(options: RateLimitOptions, store: Required<RateLimitStore>): Counter {
  const { client, name, whenDown, timeout } = store;
  const limiter = new flexible.RateLimiterRedis({
    storeClient: client,
    useRedisPackage: !("defineCommand" in client),
    keyPrefix: `rate-limit:${name}`,
    points: options.limit,
    duration: options.seconds,
  });
  const substitute = substituteFor(whenDown, options);
  let isDown = false;
  let waiting = 0;

  return async (key, report) => {
    // During an outage one request at a time tries the store, and only over an open connection. Otherwise each
    // would wait, and the client would queue its command and have it counted long afterwards.
    if (isDown && (waiting > 0 || !isConnected(client))) return substitute(key, report);
    waiting++;
    try {
      const refusal = await within(timeout, consume(limiter, key));
      isDown = false;
      return refusal;
    } catch (cause) {
      const message = `The store of the rate limit "${name}" failed. Until it is back, whenDown is "${whenDown}".`;
      if (!isDown) report(new Error(message, { cause }));
      isDown = true;
      return substitute(key, report);
    } finally {
      waiting--;
    }
  };
}

function substituteFor(whenDown: Required<RateLimitStore>["whenDown"], options: RateLimitOptions): Counter {
  if (whenDown === "memory") return memoryCounter(options);
  const refusal =
    whenDown === "allow" ? undefined : reject(503, "The rate limit cannot be checked at the moment.");
  return () => Promise.resolve(refusal);
}

async function consume(limiter: RateLimiterAbstract, key: string): Promise<Rejection | undefined> {
  try {
    await limiter.consume(key);
    return undefined;
  } catch (result) {
    if (!(result instanceof flexible.RateLimiterRes)) throw result;
    const wait = Math.max(1, Math.ceil(result.msBeforeNext / 1000));
    return reject(429, `Too many requests. Try again in ${wait} s.`).withHeader("retry-after", wait);
  }
}

function isConnected(client: RedisClient): boolean {
  return "defineCommand" in client ? client.status === "ready" : (client.isReady ?? client.isOpen);
}

function within<T>(milliseconds: number, pending: Promise<T>): Promise<T> {
  return new Promise((resolve, fail) => {
    const timer = setTimeout(
      () => fail(new Error(`No answer came within ${milliseconds} ms.`)),
      milliseconds,
    );
    void pending.then(resolve, fail).finally(() => clearTimeout(timer));
  });
}
