// Parsers of text, for path parameters and headers.
import { INTEGER, parseDecimal, parseDigits } from "./decimal.js";
import { whenReady } from "../async/thenable.js";
import { usageError } from "../usage/usage-error.js";
import { isSchema, textFormsOf, type OutputOf, type Schema } from "./schema.js";
import type { Accepted } from "./values.js";

/**
 * `String`, `Number`, `Boolean`, `BigInt`, `int`, `uuid`, a Standard Schema, or a function that returns
 * `undefined` for invalid text.
 */
export type Parser = Schema | ((text: string) => unknown);

/** The type of value that a parser returns. */
export type Parsed<P> = P extends Schema
  ? OutputOf<P>
  : P extends (text: string) => infer R
    ? Exclude<Accepted<R>, undefined>
    : never;

/** The result of a failed parse. */
export class Unparsed {
  /**
   * `complaint` is the part after the colon in a message such as "The header x is not valid: expected an
   * integer".
   */
  constructor(readonly complaint: string | undefined) {}
}

/** A normalised parser. Cached per source, so that routes with the same parser share its results. */
export interface TextParser {
  readonly source: Parser;
  /** Returns the value or `Unparsed`, synchronously or as a promise. */
  readonly parse: (text: string) => unknown;
}

const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/**
 * Parses a safe integer in decimal. A larger one does not parse, so it is never rounded.
 *
 * @example path.param(int)
 */
export function int(text: string): number | undefined {
  // Adding zero turns -0 into 0.
  const value = parseDigits(text) ?? (INTEGER.test(text) ? Number(text) + 0 : NaN);
  return Number.isSafeInteger(value) ? value : undefined;
}

/**
 * Accepts a UUID of any version, in either letter case, and returns it unchanged.
 *
 * @example path.param(uuid)
 */
export function uuid(text: string): string | undefined {
  return UUID.test(text) ? text : undefined;
}

function boolean(text: string): boolean | undefined {
  if (text === "true") return true;
  return text === "false" ? false : undefined;
}

function bigint(text: string): bigint | undefined {
  return INTEGER.test(text) ? BigInt(text) : undefined;
}

function builtIn(source: Parser, parse: (text: string) => unknown, expected: string): [Parser, TextParser] {
  const unparsed = new Unparsed(`expected ${expected}`);
  return [source, { source, parse: (text) => parse(text) ?? unparsed }];
}

const parsers = new WeakMap<Parser, TextParser>([
  builtIn(String, (text) => text, "text"),
  builtIn(Number, parseDecimal, "a finite decimal number"),
  builtIn(Boolean, boolean, "true or false"),
  builtIn(BigInt, bigint, "an integer"),
  builtIn(int, int, "a safe integer"),
  builtIn(uuid, uuid, "a UUID"),
]);

/** Set on `int` and `uuid`. Its value is the parser's name. */
const PARSER = Symbol.for("weft-http.parser");
const NAMED = { int, uuid };
for (const [name, parser] of Object.entries(NAMED)) Object.defineProperty(parser, PARSER, { value: name });

/**
 * Replaces another package copy's `int` or `uuid` with this copy's, since messages and API descriptions
 * compare them by identity.
 */
export function ownParser(parser: Parser): Parser {
  const name = (parser as { [PARSER]?: keyof typeof NAMED })[PARSER];
  return (name && NAMED[name]) ?? parser;
}

const REFUSED = new Unparsed(undefined);

function parseWith(source: Parser, where: string): TextParser["parse"] {
  if (isSchema(source)) {
    const schema = textFormsOf(source, where)?.text(where) ?? source;
    return (text) =>
      whenReady(schema["~standard"].validate(text), (result) =>
        result.issues ? new Unparsed(result.issues[0]?.message) : result.value,
      );
  }
  // Functions such as parseInt signal failure with NaN.
  return (text) =>
    whenReady(source(text), (value) => (value === undefined || Number.isNaN(value) ? REFUSED : value));
}

export function textParser(source: Parser, where: string): TextParser {
  // Called as a function, Date ignores its argument and returns the current time.
  if (source === Date || !(typeof source === "function" || isSchema(source))) {
    const expected =
      "a parser (String, Number, Boolean, BigInt, int, uuid, a Standard Schema or a function of text)";
    throw usageError(where, expected, source);
  }
  let parser = parsers.get(ownParser(source));
  if (!parser) {
    parser = { source, parse: parseWith(source, where) };
    parsers.set(source, parser);
  }
  return parser;
}
