// Shared by the sign-in filters: where credentials come from, and how the result of a `verify` function is read.
import { extractor } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import { Rejection } from "../errors/rejection.js";
import { findCookie } from "../formats/cookie.js";
import { parseUrlEncoded } from "../formats/urlencoded.js";
import { headerName, isToken } from "../message/headers.js";
import { cookieName } from "../message/set-cookie.js";
import type { Exchange } from "../tree/exchange.js";
import type { FilterMetadata, SecurityScheme } from "../tree/metadata.js";
import { usageError } from "../usage/usage-error.js";
import type { Accepted } from "../values/values.js";

/** The result type of a `verify` function that accepts the credentials. */
export type Verified<R> = Exclude<Accepted<R>, undefined | null | false | "" | void>;

/** The part of a request that holds credentials. */
export interface CredentialSource {
  /** The credentials, `undefined` if there are none, or a rejection if they cannot be read. */
  readonly find: (exchange: Exchange) => string | undefined | Rejection;
  /** The detail of the 401 for a request with no credentials. */
  readonly missing: string;
  /** The value of `WWW-Authenticate`. */
  readonly challenge: string;
  /** The name of `scheme` in the OpenAPI document. */
  readonly name: string;
  readonly scheme: SecurityScheme;
}

const AUTHORIZATION = /^(\S+)[ \t]*(.*)$/;

function challengeOf(where: string, scheme: string, realm: string = "api"): string {
  if (typeof realm !== "string" || !/^[ -~]*$/.test(realm))
    throw usageError(where, "a realm in ASCII", realm);
  return `${scheme} realm="${realm.replace(/["\\]/g, "\\$&")}"`;
}

export function unauthorized(detail: string, challenge: string, absent = false): Rejection<401> {
  return new Rejection(401, { detail, challenges: [challenge], absent });
}

/** The 401 for a bearer token that was sent and refused (RFC 6750 section 3.1). */
export function invalidToken(detail: string, challenge: string): Rejection<401> {
  return unauthorized(detail, `${challenge}, error="invalid_token"`);
}

/** The credentials after `scheme`, or `undefined` if the header uses another scheme. */
function credentialsIn(header: string, scheme: string): string | undefined {
  const start = scheme.length + 1;
  const isUsual = header[start - 1] === " " && header.charCodeAt(start) > 0x20 && header.startsWith(scheme);
  if (isUsual) return header.slice(start);
  const [, given, credentials = ""] = AUTHORIZATION.exec(header) ?? [];
  return given?.toLowerCase() === scheme.toLowerCase() ? credentials : undefined;
}

export function fromAuthorization(
  where: string,
  scheme: string,
  realm: string | undefined,
): CredentialSource {
  if (!isToken(scheme)) throw usageError(where, 'a scheme of one word, such as "Token"', scheme);
  const lower = scheme.toLowerCase();
  // OpenAPI's type "http" is for registered schemes, and Swagger UI can send only these two.
  const isStandard = lower === "bearer" || lower === "basic";
  const description = `Send "${scheme} ", then the token.`;
  return {
    find: ({ request }) => credentialsIn(request.headerValue("authorization") ?? "", scheme),
    missing: `Send the header Authorization with the scheme ${scheme}.`,
    challenge: challengeOf(where, scheme, realm),
    name: isStandard ? lower : scheme,
    scheme: isStandard
      ? { type: "http", scheme: lower }
      : { type: "apiKey", in: "header", name: "Authorization", description },
  };
}

export function fromHeader(where: string, name: string, realm: string | undefined): CredentialSource {
  const lower = headerName(name, where);
  return {
    find: ({ request }) => request.headerValue(lower),
    missing: `Send the header ${name}.`,
    challenge: challengeOf(where, "ApiKey", realm),
    name: lower,
    scheme: { type: "apiKey", in: "header", name: lower },
  };
}

export function fromQuery(where: string, name: string, realm: string | undefined): CredentialSource {
  if (typeof name !== "string" || name === "") throw usageError(where, "the name of a query key", name);
  const challenge = challengeOf(where, "ApiKey", realm);
  const repeated = unauthorized(`Send the query key ${name} only once.`, challenge);
  const source = { subject: "The query", status: 400 };
  return {
    find({ request, scope }) {
      const fields = parseUrlEncoded(request.query, source, scope.limits.queryKeys);
      if (fields instanceof Rejection) return fields;
      const value = Object.hasOwn(fields, name) ? fields[name] : undefined;
      return Array.isArray(value) ? repeated : value;
    },
    missing: `Send the query key ${name}.`,
    challenge,
    name,
    scheme: { type: "apiKey", in: "query", name },
  };
}

export function fromCookie(where: string, name: string, realm: string | undefined): CredentialSource {
  const encoded = cookieName(name, where);
  return {
    find({ request }) {
      const header = request.headerValue("cookie") ?? "";
      return findCookie(header, encoded) ?? (encoded === name ? undefined : findCookie(header, name));
    },
    missing: `Send the cookie ${name}.`,
    challenge: challengeOf(where, "Cookie", realm),
    name,
    scheme: { type: "apiKey", in: "cookie", name },
  };
}

/** Returns the result of a `verify` function if it accepts the credentials, and otherwise `refused`. */
export function verdictOf(verdict: unknown, refused: Rejection): unknown {
  if (verdict instanceof Error) throw verdict;
  // "" fails, because `name && check(name)` returns it for an empty name. Zero passes, since it may be a
  // user id.
  return verdict || verdict === 0 || verdict === 0n ? verdict : refused;
}

/** A filter that extracts the result of `check` for the credentials in `source`. It lists `scopes` but does not check them. */
export function authenticating<V>(
  { find, missing, challenge, name, scheme }: CredentialSource,
  check: (credentials: string) => unknown,
  { scopes = [], throws = [] }: { readonly scopes?: readonly string[] } & Pick<FilterMetadata, "throws"> = {},
): Filter<[V]> {
  const absent = unauthorized(missing, challenge, true);
  const isQuery = scheme.type === "apiKey" && scheme.in === "query";
  return extractor(
    (exchange) => {
      const found = find(exchange);
      return typeof found === "string" ? check(found) : (found ?? absent);
    },
    {
      input: { kind: "auth", security: { [name.replace(/[^\w.-]/g, "_")]: { ...scheme, scopes } } },
      rejects: [...(isQuery ? [400] : []), 401, ...(scopes.length > 0 ? [403] : [])],
      throws,
    },
  );
}
