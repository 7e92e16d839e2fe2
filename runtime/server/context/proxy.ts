// Finds the client behind the proxies that a server trusts.
import { BlockList, isIP } from "node:net";
import { checkOptions, usageError } from "../../usage/usage-error.js";
import type { Incoming, RemoteAddress } from "../../request/request.js";
import { parseForwarded, parseForwardedFor } from "../../formats/forwarded.js";

/**
 * The proxies that are trusted to report the client's address.
 *
 * @example serve(api, { proxy: { trust: ["10.0.0.0/8"] } })
 */
export interface ProxyOptions {
  /**
   * How many proxies every request passes through, or their addresses and CIDR ranges. If the chosen entry is not
   * an IP address, such as `unknown`, the address is `undefined`.
   */
  readonly trust: number | readonly string[];
  /** The header that they write, `x-forwarded-for` by default. The other is never read. */
  readonly header?: "x-forwarded-for" | "forwarded";
}

export type FindClient = (peer: RemoteAddress | undefined, request: Incoming) => RemoteAddress | undefined;

type IsTrusted = (address: string | undefined, hop: number) => boolean;

export function clientFinder(options: ProxyOptions): FindClient {
  checkOptions("The option proxy", options, ["trust", "header"]);
  const { trust, header = "x-forwarded-for" } = options;
  if (header !== "x-forwarded-for" && header !== "forwarded") {
    throw usageError("The option proxy.header", '"x-forwarded-for" or "forwarded"', header);
  }
  const parse = header === "forwarded" ? parseForwarded : parseForwardedFor;
  const isTrusted = trustOf(trust);

  return (peer, request) => {
    let client = peer;
    for (const [hop, address] of parse(request.headerValue(header) ?? "").entries()) {
      if (!isTrusted(client?.address, hop)) break;
      client = address === undefined ? undefined : { address, port: undefined };
    }
    return client;
  };
}

function trustOf(trust: ProxyOptions["trust"]): IsTrusted {
  if (typeof trust === "number" && Number.isInteger(trust) && trust >= 0) return (_, hop) => hop < trust;
  if (!Array.isArray(trust)) {
    throw usageError(
      "The option proxy.trust",
      'a number of proxies, or a list such as ["10.0.0.0/8"]',
      trust,
    );
  }
  const list = new BlockList();
  for (const range of trust) {
    const [, address = "", bits] = /^([^/]+)(?:\/(\d+))?$/.exec(String(range)) ?? [];
    const width = isIP(address) === 6 ? 128 : 32;
    const prefix = Number(bits ?? width);
    if (!isIP(address) || prefix > width) {
      throw usageError("The option proxy.trust", 'addresses or ranges such as "::1" and "10.0.0.0/8"', range);
    }
    list.addSubnet(address, prefix, familyOf(address));
  }
  return (address) => address !== undefined && list.check(address, familyOf(address));
}

function familyOf(address: string): "ipv4" | "ipv6" {
  return address.includes(":") ? "ipv6" : "ipv4";
}
