// The limits on one request. They apply on every transport.
import { checkOptions, usageError } from "../usage/usage-error.js";
import { reject, type Rejection } from "../errors/rejection.js";
import type { HttpRequest } from "./request.js";

/**
 * Limits on the size and duration of one request. `Infinity` lifts a limit, except that of `jsonDepth`.
 *
 * @example serve(api, { limits: { bodySize: 10 * 1024 * 1024, jsonDepth: 32 } })
 */
export interface LimitOptions {
  /** The most bytes in a path and its query. 8 KiB by default. More is a 414. */
  readonly urlSize?: number;
  /** The most keys in a query, counting repeats. 1,000 by default. More is a 400. */
  readonly queryKeys?: number;
  /** The most bytes in a body once decoded, where no `body.limit` applies. 1 MiB by default. More is a 413. */
  readonly bodySize?: number;
  /** The most bytes in a compressed body as sent. It is never much above the body's limit. More is a 413. */
  readonly encodedBodySize?: number;
  /**
   * How many milliseconds a body that is being read may stall. 60,000 by default. Longer is a 408. An HTTP/1
   * connection then closes. Only time spent waiting for the client counts, so a slow handler does not affect it.
   */
  readonly bodyTimeout?: number;
  /** Bytes a second below which a body counts as stalling. 100 by default. With 0, any byte is progress. */
  readonly minBodyRate?: number;
  /**
   * The most levels of objects and arrays in a JSON body, up to 1,000. 256 by default. More is a 400. It is checked
   * before parsing.
   */
  readonly jsonDepth?: number;
  /** The most keys in a URL-encoded form, counting repeats. 10,000 by default. More is a 413. */
  readonly formKeys?: number;
  /** The most errors that the 400 for invalid input lists. 100 by default. */
  readonly validationErrors?: number;
}

export type Limits = Required<LimitOptions>;

export const DEFAULT_LIMITS: Limits = {
  urlSize: 8 * 1024,
  queryKeys: 1000,
  bodySize: 1024 * 1024,
  encodedBodySize: Infinity,
  bodyTimeout: 60_000,
  minBodyRate: 100,
  jsonDepth: 256,
  formKeys: 10_000,
  validationErrors: 100,
};

const RANGES: Record<keyof Limits, readonly [least: number, most: number]> = {
  urlSize: [1, Infinity],
  queryKeys: [0, Infinity],
  bodySize: [0, Infinity],
  encodedBodySize: [0, Infinity],
  bodyTimeout: [1, Infinity],
  minBodyRate: [0, 2 ** 30],
  // Validators and `JSON.stringify` recurse, and would overflow Node's stack at not much more than this.
  jsonDepth: [1, 1000],
  formKeys: [0, Infinity],
  validationErrors: [1, Infinity],
};

export function limitsOf(options: LimitOptions | undefined): Limits {
  if (options === undefined) return DEFAULT_LIMITS;
  const names = Object.keys(RANGES) as (keyof Limits)[];
  checkOptions("The option limits", options, names);
  const limits = { ...DEFAULT_LIMITS };
  for (const name of names) {
    const value = options[name] ?? limits[name];
    const [least, most] = RANGES[name];
    if (!(Number.isSafeInteger(value) || value === Infinity) || value < least || value > most) {
      throw usageError(`The option limits.${name}`, `a whole number from ${least} to ${most}`, value);
    }
    limits[name] = value;
  }
  return limits;
}

export function urlTooLong(limit: number): Rejection {
  return reject(414, `The URL is longer than the limit of ${limit} bytes.`);
}

/** The 414 for a URL that is too long. It is checked before any filter runs. */
export function urlLimitError({ path, query }: HttpRequest, { urlSize }: Limits): Rejection | undefined {
  const size = query === "" ? path.length : path.length + 1 + query.length;
  return size > urlSize ? urlTooLong(urlSize) : undefined;
}
