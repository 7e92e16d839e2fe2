import { isToken } from "../message/headers.js";
import { abandon, checkOptions, LONGEST_TIMER_MS, usageError } from "../usage/usage-error.js";
import { checkInteger } from "../server/context/connection-options.js";

export interface WsOptions<Protocol extends string = string> {
  /** The supported subprotocols, in order of preference. If set, a client must offer one of them. */
  readonly protocols?: readonly Protocol[];
  /** The origins that may connect in addition to this host's own: a list, a predicate, or "*" for all. */
  readonly origins?: readonly string[] | ((origin: string) => boolean) | "*";
  /** In bytes, 1 MiB by default. A larger message closes the socket with 1009. */
  readonly maxMessageSize?: number;
  /**
   * Milliseconds between pings: 30,000 by default, 0 for none. A peer that sends nothing before the next ping is
   * disconnected.
   *
   * A peer that is reading a backlog is kept, as long as the backlog is not growing.
   */
  readonly pingInterval?: number;
}

export interface Settings {
  readonly protocols: readonly string[] | undefined;
  readonly allowsOrigin: (origin: string) => boolean;
  readonly maxMessageSize: number;
  readonly pingInterval: number;
}

export function settingsOf(options: WsOptions): Settings {
  checkOptions("ws", options, ["protocols", "origins", "maxMessageSize", "pingInterval"]);
  const { protocols, origins = [], maxMessageSize = 1024 * 1024, pingInterval = 30_000 } = options;
  if (
    protocols !== undefined &&
    !(Array.isArray(protocols) && protocols.length > 0 && protocols.every(isToken))
  ) {
    throw usageError("The option protocols", 'a list of one or more names such as "chat.v1"', protocols);
  }
  // ws stores the limit in 32 bits, and treats 0 as unlimited.
  checkInteger("The option maxMessageSize", "a number of bytes", maxMessageSize, 1, 2 ** 31 - 1);
  checkInteger("The option pingInterval", "milliseconds", pingInterval, 0, LONGEST_TIMER_MS);
  return { protocols, allowsOrigin: originTest(origins), maxMessageSize, pingInterval };
}

function originTest(origins: NonNullable<WsOptions["origins"]>): (origin: string) => boolean {
  if (origins === "*") return () => true;
  if (typeof origins === "function") {
    return (origin) => {
      const verdict = origins(origin);
      // Only `true` allows the origin, so the promise from an async predicate never does.
      abandon(verdict);
      return verdict === true;
    };
  }
  if (!Array.isArray(origins)) throw usageError("The option origins", 'a list, a function or "*"', origins);
  const listed = new Set<string>(origins);
  for (const origin of listed) {
    if (isOrigin(origin)) continue;
    throw usageError(
      "The option origins",
      'origins as browsers send them, such as "https://example.com"',
      origin,
    );
  }
  return (origin) => listed.has(origin);
}

function isOrigin(text: string): boolean {
  if (!URL.canParse(text) || text.includes("*")) return false;
  const { protocol, host } = new URL(text);
  return text === `${protocol}//${host}`;
}
