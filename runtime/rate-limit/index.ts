/// <reference types="node" preserve="true" />
import type { Filter, Wrapper } from "../combinators/filter.js";
import { addressKey, type AddressKeyOptions } from "./address-key.js";
import { memoryCounter, storeCounter } from "./counter.js";
import { limiting } from "./limiting.js";
import { checkRateLimit, checkStore, type RateLimitOptions } from "./options.js";

export type { AddressKeyOptions };
export type { RateLimitOptions, RateLimitStore, RedisClient } from "./options.js";

/**
 * A wrapper that counts the requests whose method and path match the wrapped filter, and answers 429 with
 * `Retry-After` above the limit. That is final: no other alternative runs. Leaves the values as they are. Routes
 * that are wrapped by the same limiter share its counts.
 *
 * The OpenAPI document lists the 429 for each wrapped route, and 503 if `store.whenDown` is "refuse".
 *
 * @example login.with(rateLimit({ limit: 5, seconds: 60 }))
 */
export function rateLimit(options: RateLimitOptions): Wrapper {
  const { key = addressKey() } = checkRateLimit(options);
  const store = options.store === undefined ? undefined : checkStore(options.store);
  const count = store ? storeCounter(options, store) : memoryCounter(options);
  return limiting(key, count, store?.whenDown === "refuse" ? [429, 503] : [429]);
}

/**
 * Extracts the default key: the client's address as `addr.remote()` gives it, or for IPv6 its network. Never
 * rejects. Throws if the address is unknown.
 *
 * @example rateLimit({ limit: 100, seconds: 60, key: rateLimit.address({ ipv6Prefix: 64 }) })
 */
rateLimit.address = function address(options?: AddressKeyOptions): Filter<[string]> {
  return addressKey(options);
};
