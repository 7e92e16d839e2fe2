// The host and port that a request is addressed to.
import { isIPv6 } from "node:net";
import { reject, type Rejection } from "../errors/rejection.js";
import type { Incoming } from "../request/request.js";

const AUTHORITY = /^([\w.~-]+|\[([0-9a-f:.]+)\])(?::(\d{0,5}))?$/;
/** `uri-host [ ":" port ]` of RFC 3986, which allows more names than DNS does. It captures an IPv6 address. */
const HOST_SYNTAX =
  /^(?:(?:[\w.~!$&'()*+,;=-]|%[0-9a-f]{2})*|\[([0-9a-f:.]+)\]|\[v[0-9a-f]+\.[\w.~!$&'()*+,;=:-]+\])(?::\d*)?$/i;
const DEFAULT_PORTS = { http: 80, https: 443 };

export const MALFORMED_HOST = reject(
  400,
  "The header host is not valid: expected a name or address, and perhaps a port.",
);
export const AMBIGUOUS_HOST = reject(
  400,
  "The request names more than one host, in its target and its Host header.",
);

/** Most requests name the same host as the one before, and comparing is cheaper than matching. */
let lastValidHost = "";

/** Whether `text` has the syntax of a `Host` header (RFC 9110 section 7.2). It may be empty. */
export function isValidHost(text: string): boolean {
  if (text === lastValidHost) return true;
  const match = HOST_SYNTAX.exec(text);
  if (!match || (match[1] !== undefined && !isIPv6(match[1]))) return false;
  lastValidHost = text;
  return true;
}

/** In lower case, and without the scheme's default port. `undefined` where it is malformed. */
export function normalAuthority(text: string, scheme: "http" | "https"): string | undefined {
  const [, name, ipv6, digits] = AUTHORITY.exec(text.toLowerCase()) ?? [];
  if (name === undefined || (ipv6 !== undefined && !isIPv6(ipv6))) return undefined;
  const port = digits ? Number(digits) : DEFAULT_PORTS[scheme];
  if (port > 65535) return undefined;
  return port === DEFAULT_PORTS[scheme] ? name : `${name}:${port}`;
}

export function authorityOf(request: Incoming): string | undefined | Rejection {
  const named = request
    .hosts()
    .filter((text) => text !== "")
    .map((text) => normalAuthority(text, request.scheme));
  if (named.includes(undefined)) return MALFORMED_HOST;
  return named.every((each) => each === named[0]) ? named[0] : AMBIGUOUS_HOST;
}
