// HTTP/2's rules for the headers of requests and replies.
import type { IncomingHttpHeaders, OutgoingHttpHeaders } from "node:http2";
import { headerPairs, headerValue, type HeaderList } from "../../message/headers.js";
import type { Rejection } from "../../errors/rejection.js";
import { AMBIGUOUS_HOST, isValidHost, MALFORMED_HOST, normalAuthority } from "../../formats/authority.js";
import { trimHeaderText } from "../../formats/header-text.js";

/** RFC 9113 makes a message with any of these malformed. */
const CONNECTION_SPECIFIC = [
  "connection",
  "http2-settings",
  "keep-alive",
  "proxy-connection",
  "te",
  "upgrade",
];

export function http2Headers(status: number, headerList: HeaderList): OutgoingHttpHeaders {
  const named = headerValue(headerList, "connection")?.toLowerCase().split(",").map(trimHeaderText);
  const headers = Object.create(null) as Record<string, string>;
  const cookies: string[] = [];
  for (const [name, text] of headerPairs(headerList)) {
    if (CONNECTION_SPECIFIC.includes(name) || named?.includes(name)) continue;
    const value = trimHeaderText(text);
    if (name === "set-cookie") cookies.push(value);
    // Node throws if certain headers are repeated. One comma-joined line is equivalent.
    else headers[name] = name in headers ? `${headers[name]}, ${value}` : value;
  }
  return { ":status": status, ...headers, "set-cookie": cookies };
}

/** RFC 9113 section 8.3.1. Node itself resets a stream that repeats `:authority` or `Host`, or has neither. */
export function http2HostError(headers: IncomingHttpHeaders): Rejection | undefined {
  const { host, ":authority": authority = host ?? "" } = headers;
  if (!isValidHost(authority)) return MALFORMED_HOST;
  if (host === undefined || host === authority) return undefined;
  if (!isValidHost(host)) return MALFORMED_HOST;
  const scheme = headers[":scheme"] === "https" ? "https" : "http";
  const normalize = (text: string): string => normalAuthority(text, scheme) ?? text.toLowerCase();
  return normalize(host) === normalize(authority) ? undefined : AMBIGUOUS_HOST;
}
