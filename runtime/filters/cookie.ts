import type { Filter } from "../combinators/filter.js";
import type { Parsed, Parser } from "../values/parser.js";
import { cookieName } from "../message/set-cookie.js";
import { findCookie } from "../formats/cookie.js";
import { namedText } from "./named-text.js";

/**
 * Extracts a cookie, without its quotes and percent-decoded. Rejects with 400 where it is missing or does
 * not parse.
 *
 * `name` is any text with no `;`, `=`, control character or surrounding space, such as `cart[0]`. It is matched
 * exactly, without percent-decoding. A value with a malformed escape is not decoded.
 *
 * @example cookie("session") & cookie("visits", int)
 */
export function cookie(name: string): Filter<[string]>;
export function cookie<P extends Parser>(name: string, parser: P): Filter<[Parsed<P>]>;
export function cookie(name: string, parser: Parser = String): Filter<[unknown]> {
  const encoded = cookieName(name, "cookie");
  return namedText("cookie", name, parser, (request) => {
    const header = request.headerValue("cookie") ?? "";
    // Clients send a non-ASCII name in the encoding it was set in: UTF-8 by scripts, Latin-1 by some servers.
    return findCookie(header, encoded) ?? (encoded === name ? undefined : findCookie(header, name));
  });
}

function optional(name: string): Filter<[string | undefined]>;
function optional<P extends Parser>(name: string, parser: P): Filter<[Parsed<P> | undefined]>;
function optional(name: string, parser: Parser = String): Filter<[unknown]> {
  return cookie(name, parser).optional();
}

/**
 * Extracts a cookie, or `undefined` where it is missing. Rejects with 400 where it does not parse.
 *
 * @example cookie.optional("theme")
 */
cookie.optional = optional;
