// The default key: the client's address, or for IPv6 its network.
import type { Filter } from "../combinators/filter.js";
import { clientExtractor } from "../filters/addr.js";
import type { Incoming } from "../request/request.js";
import { checkOptions, usageError } from "../usage/usage-error.js";

export interface AddressKeyOptions {
  /** How many leading bits of an IPv6 address identify a client. 56 by default, a common size for one customer. */
  readonly ipv6Prefix?: number;
}

/** The /96 prefixes whose last 32 bits are an IPv4 client: IPv4-mapped addresses, and NAT64 (RFC 6052). */
const IPV4_PREFIXES = [0xffffn, 0x64ff9b0000000000000000n];

export function addressKey(options: AddressKeyOptions = {}): Filter<[string]> {
  const { ipv6Prefix = 56 } = checkOptions("rateLimit.address", options, ["ipv6Prefix"]);
  if (!Number.isInteger(ipv6Prefix) || ipv6Prefix < 1 || ipv6Prefix > 128) {
    throw usageError("rateLimit.address", "ipv6Prefix as a number of bits from 1 to 128", ipv6Prefix);
  }
  return clientExtractor(({ request }) => networkOf(addressOf(request), ipv6Prefix));
}

/** Throws if it is unknown: a shared key would let one client lock all others out, and no key would lift the limit. */
function addressOf(request: Incoming): string {
  const address = request.remote?.address;
  if (address !== undefined) return address;
  // A closed socket has no address either, and that is no fault of the server's.
  request.signal.throwIfAborted();
  throw new Error(
    "rateLimit cannot tell the client's address, as in a fetch handler or on a Unix socket. Set the server's " +
      "option proxy, such as { trust: 1 }, and have the proxy send the address; or give rateLimit a key. " +
      'With weft-http/test, call .remote("192.0.2.1").',
  );
}

function networkOf(address: string, prefix: number): string {
  if (!address.includes(":")) return address;
  const bits = bitsOf(address);
  if (IPV4_PREFIXES.includes(bits >> 32n)) {
    return [24n, 16n, 8n, 0n].map((shift) => (bits >> shift) & 0xffn).join(".");
  }
  const dropped = BigInt(128 - prefix);
  const digits = ((bits >> dropped) << dropped).toString(16).padStart(32, "0");
  return `${canonical(digits.match(/.{4}/g)!.join(":"))}/${prefix}`;
}

/** In lower case, with the longest run of zeros as `::` and with no dotted part. */
function canonical(ipv6: string): string {
  return new URL(`http://[${ipv6}]`).hostname.slice(1, -1);
}

function bitsOf(ipv6: string): bigint {
  const withoutZone = ipv6.split("%", 1)[0]!;
  const [head = [], tail = []] = canonical(withoutZone)
    .split("::")
    .map((half) => half.split(":").filter(Boolean));
  const groups = [...head, ...Array<string>(8 - head.length - tail.length).fill("0"), ...tail];
  return groups.reduce((bits, group) => (bits << 16n) | BigInt(`0x${group}`), 0n);
}
