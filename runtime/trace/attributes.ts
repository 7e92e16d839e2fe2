// The request attributes of a server span, following the stable semantic conventions for HTTP.
import { unescape } from "node:querystring";
import type { Attributes } from "@opentelemetry/api";
import type { Incoming } from "../request/request.js";

export const KNOWN_METHODS = [
  "GET",
  "HEAD",
  "POST",
  "PUT",
  "DELETE",
  "CONNECT",
  "OPTIONS",
  "TRACE",
  "PATCH",
  "QUERY",
];

/** The query keys to redact: those that the conventions list, and the bearer token of RFC 6750. */
export const SECRET_QUERY_KEYS = [
  "AWSAccessKeyId",
  "Signature",
  "sig",
  "X-Amz-Credential",
  "X-Amz-Security-Token",
  "X-Amz-Signature",
  "X-Goog-Signature",
  "access_token",
];

const AUTHORITY = /^(?:\[([^\]]+)\]|([^:]+))(?::(\d{1,5}))?$/;

/** The attributes known when the span starts, which a sampler can use. */
export function requestAttributes(
  request: Incoming,
  isKnownMethod: boolean,
  secrets: ReadonlySet<string>,
): Attributes {
  const { method, query, remote, scheme } = request;
  const [, ipv6, name, port] = AUTHORITY.exec(request.hosts().find(Boolean) ?? "") ?? [];
  const host = ipv6 ?? name;
  // An address with no port came from a proxy's header, and is not the peer's.
  const peer = remote?.port === undefined ? undefined : remote;
  const all: Attributes = {
    "http.request.method": isKnownMethod ? method : "_OTHER",
    "http.request.method_original": isKnownMethod ? undefined : method,
    "url.scheme": scheme,
    "url.path": request.path,
    "url.query": query === "" ? undefined : redact(query, secrets),
    "server.address": host,
    "server.port": host === undefined ? undefined : Number(port ?? (scheme === "https" ? 443 : 80)),
    "client.address": remote?.address,
    "network.peer.address": peer?.address,
    "network.peer.port": peer?.port,
    "network.protocol.version": request.httpVersion,
    "user_agent.original": request.headerValue("user-agent"),
  };
  const known: Attributes = {};
  for (const key in all) if (all[key] !== undefined) known[key] = all[key];
  return known;
}

function redact(query: string, secrets: ReadonlySet<string>): string {
  const pairs = query.split("&").map((pair) => {
    const equals = pair.indexOf("=");
    if (equals < 0) return pair;
    const key = pair.slice(0, equals);
    return secrets.has(unescape(key.replaceAll("+", " "))) ? `${key}=REDACTED` : pair;
  });
  return pairs.join("&");
}
