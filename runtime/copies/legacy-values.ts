// Recognises legacy values, which have no brand, by their shape.
// Every check requires functions, which request data cannot contain. None relies on names that minifiers
// change.
import type { Kind } from "./identity.js";

const METHODS: readonly (readonly [Kind, readonly string[]])[] = [
  ["Rejection", ["isNotFound", "detail", "errors", "allow", "headers", "toJSON", "find", "withHeader"]],
  ["Reply", ["header", "toJSON", "withStatus", "withHeader", "withHeaders", "withCookie", "withoutCookie"]],
  ["Filter", ["and", "or", "andThen", "orElse", "recover", "unify", "untupleOne", "boxed", "branch"]],
];

/**
 * Identifies `HttpError` by its source text: it has no methods, and many programs have a class with the same
 * name and fields.
 */
const HTTP_ERROR_SOURCE = /\?\? ?`HTTP \$\{[\w$]+\}`[^]*\(["'`]HttpError["'`], ?[\w$]+, ?[\w$]+\)/;

/** Returns the own method or getter called `name`, without invoking it. */
function ownFunction(object: object, name: string): object | undefined {
  const descriptor: { get?: unknown; value?: unknown } | undefined = Object.getOwnPropertyDescriptor(
    object,
    name,
  );
  const found = descriptor?.get ?? descriptor?.value;
  return typeof found === "function" ? found : undefined;
}

function sourceOf(fn: object | undefined): string {
  return fn ? Function.prototype.toString.call(fn) : "";
}

export function legacyKind(prototype: object): Kind | undefined {
  if (Object.getPrototypeOf(prototype) === Error.prototype) {
    return HTTP_ERROR_SOURCE.test(sourceOf(ownFunction(prototype, "constructor"))) ? "HttpError" : undefined;
  }
  return METHODS.find(([, names]) => names.every((name) => ownFunction(prototype, name)))?.[0];
}

/**
 * Whether `json` contains the `toJSON` output of a legacy rejection, reply or filter. Plain data can also
 * match.
 */
export function mayHoldLegacyValue(json: string): boolean {
  return /\{"status":\d{3}(?:\}|,"detail":")/.test(json) || json.includes("[object Filter]");
}

/**
 * Whether `error` is the one that a legacy copy throws for another copy's filter, of the class `className`.
 */
export function isFilterRefusal(error: unknown, className: string): boolean {
  return (
    error instanceof TypeError && error.message.endsWith(`a filter, but got an instance of ${className}.`)
  );
}

/**
 * Identifies a legacy built-in parser by its source. Use only for API descriptions, since a user's function
 * could match too.
 *
 * A minified parser is not recognised, so OpenAPI calls it a string.
 */
export function legacyParser(parser: object): "int" | "uuid" | undefined {
  const source = sourceOf(parser);
  if (/^function int\d*\(text\) \{[^]*parseDigits\d*\)?\(text\) \?\? /.test(source)) return "int";
  const isUuid =
    /^function uuid\d*\(text\) \{\s*return UUID[$\d]*\.test\(text\) \? text : (?:void 0|undefined);\s*\}$/;
  return isUuid.test(source) ? "uuid" : undefined;
}
