// Defaults and validation for a server's connection options.
import { maxHeaderSize as nodeHeaderSize } from "node:http";
import { DEFAULT_LIMITS, type Limits } from "../../request/limits.js";
import { usageError } from "../../usage/usage-error.js";

export function checkInteger(where: string, what: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw usageError(where, `${what} from ${least} to ${most}`, value);
}

/** Limits on connections. Only `serve` has them, because `service` does not own its connections. */
export interface ConnectionOptions {
  /** The most bytes in a request's URL and headers together. Node's own by default, 16 KiB. More is a 431. */
  readonly maxHeaderSize?: number;
  /**
   * How many milliseconds a request's head may take. By default 60,000, or `keepAliveTimeout` if that is more. Over
   * HTTP/2, late headers get GOAWAY instead of 408, and after the first request `keepAliveTimeout` applies to them.
   */
  readonly headersTimeout?: number;
  /**
   * How many milliseconds an idle connection is kept. 75,000 by default. Keep it above your load balancer's. The
   * connection stays open one second longer than the client is told, so that a request on its way is not lost.
   */
  readonly keepAliveTimeout?: number;
  /**
   * How many milliseconds a client may leave a reply unread before its connection is closed. 300,000 by default.
   * `signal()` then aborts. Over HTTP/2 only the stalled stream is reset, unless the client reads nothing at all.
   */
  readonly sendTimeout?: number;
}

export type ConnectionLimits = Required<ConnectionOptions>;

/** Longer than the 60 s for which load balancers commonly keep an idle connection, so they close it first. */
const KEEP_ALIVE_MS = 75_000;
const DAY_MS = 86_400_000;
const MAX_HEADER_BYTES = 1024 * 1024;

export function connectionLimitsOf(options: ConnectionOptions, { urlSize }: Limits): ConnectionLimits {
  // Raise the header limit with `urlSize`, since the URL counts toward it.
  const extraForUrl = Math.max(0, urlSize - DEFAULT_LIMITS.urlSize);
  const {
    maxHeaderSize = Math.min(nodeHeaderSize + extraForUrl, MAX_HEADER_BYTES),
    keepAliveTimeout = KEEP_ALIVE_MS,
    // This also limits the wait for a first request, and load balancers open connections ahead of need.
    headersTimeout = Math.max(60_000, keepAliveTimeout),
    sendTimeout = 300_000,
  } = options;
  checkInteger("The option maxHeaderSize", "a number of bytes", maxHeaderSize, 1, MAX_HEADER_BYTES);
  checkInteger("The option keepAliveTimeout", "milliseconds", keepAliveTimeout, 1, DAY_MS);
  checkInteger("The option headersTimeout", "milliseconds", headersTimeout, 1, DAY_MS);
  checkInteger("The option sendTimeout", "milliseconds", sendTimeout, 1, DAY_MS);
  return { maxHeaderSize, headersTimeout, keepAliveTimeout, sendTimeout };
}
