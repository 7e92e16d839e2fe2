import { NEVER_REJECTS } from "../tree/metadata.js";
import { extractor, guard } from "../combinators/tree-filter.js";
import { headerName } from "../message/headers.js";
import type { Filter } from "../combinators/filter.js";
import { usageError } from "../usage/usage-error.js";
import type { Parsed, Parser } from "../values/parser.js";
import { reject } from "../errors/rejection.js";
import { missing, namedText } from "./named-text.js";

/**
 * Extracts a header, by its name in any letter case. Rejects with 400 where it is missing or does not parse.
 *
 * @example header("user-agent") & header("x-page", int)
 */
export function header(name: string): Filter<[string]>;
export function header<P extends Parser>(name: string, parser: P): Filter<[Parsed<P>]>;
export function header(name: string, parser: Parser = String): Filter<[unknown]> {
  const field = headerName(name, "header");
  return namedText("header", field, parser, (request) => request.headerValue(field));
}

function optional(name: string): Filter<[string | undefined]>;
function optional<P extends Parser>(name: string, parser: P): Filter<[Parsed<P> | undefined]>;
function optional(name: string, parser: Parser = String): Filter<[unknown]> {
  return header(name, parser).optional();
}

/**
 * Extracts a header, or `undefined` where it is missing. Rejects with 400 where it does not parse.
 *
 * @example header.optional("x-page", int)
 */
header.optional = optional;

/**
 * Requires a header with exactly this value, compared in constant time. Extracts nothing. Rejects with 400.
 *
 * Errors do not reveal the value. A `value` that is `undefined` or empty throws at start-up.
 *
 * @example header.exact("x-role", "admin")
 */
header.exact = function exact(name: string, value: string): Filter<[]> {
  return exactly("header.exact", name, value, (text) => text);
};

/**
 * Like `header.exact`, ignoring the case of ASCII letters.
 *
 * @example header.exactIgnoreCase("connection", "keep-alive")
 */
header.exactIgnoreCase = function exactIgnoreCase(name: string, value: string): Filter<[]> {
  return exactly("header.exactIgnoreCase", name, value, (text) =>
    text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase()),
  );
};

/**
 * Extracts all headers, by their lower-case names. Never rejects.
 *
 * Over HTTP/1, Node drops a header called `__proto__`.
 *
 * @example header.all().map((headers) => Object.keys(headers))
 */
header.all = function all(): Filter<[Record<string, string | undefined>]> {
  return extractor(({ request }) => request.headerRecord(), NEVER_REJECTS);
};

function exactly(where: string, name: string, value: string, fold: (text: string) => string): Filter<[]> {
  const field = headerName(name, where);
  // An unset or blank environment variable must not become a guard that anyone can pass.
  if (typeof value !== "string") throw usageError(where, "the value as a string", value);
  if (value === "") throw usageError(where, "the value as a string that is not empty", value);
  const expected = fold(value);
  const absent = missing("header", field);
  // The value may be a secret, so the error does not include it.
  const different = reject(400, `The header ${field} does not have the required value.`);
  return guard(
    ({ request }) => {
      const text = request.headerValue(field);
      if (text === undefined) return absent;
      return equalInConstantTime(fold(text), expected) ? undefined : different;
    },
    { input: { kind: "header", name: field, parser: String }, rejects: [400] },
  );
}

/** The running time depends only on the length of `given`. */
function equalInConstantTime(given: string, secret: string): boolean {
  let difference = given.length ^ secret.length;
  for (let index = 0; index < given.length; index++) {
    difference |= given.charCodeAt(index) ^ secret.charCodeAt(index % secret.length);
  }
  return difference === 0;
}
