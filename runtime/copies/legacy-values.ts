// Recognises the values of the first release, which has no brands, by their shape.
// Each test requires functions, which data from a request cannot hold. None relies on a name that minifiers change.
import type { Kind } from "./identity.js";

const METHODS: readonly (readonly [Kind, readonly string[]])[] = [
  ["Rejection", ["isNotFound", "detail", "errors", "allow", "headers", "toJSON", "find", "withHeader"]],
  ["Reply", ["header", "toJSON", "withStatus", "withHeader", "withHeaders", "withCookie", "withoutCookie"]],
  ["Filter", ["and", "or", "andThen", "orElse", "recover", "unify", "untupleOne", "boxed", "branch"]],
];

/** `HttpError` has no methods, and many programs have a class with its name and fields. Its source is unique. */
const HTTP_ERROR_SOURCE = /\?\? ?`HTTP \$\{[\w$]+\}`[^]*\(["'`]HttpError["'`], ?[\w$]+, ?[\w$]+\)/;

/** The method or getter called `name`. No getter is run. */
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

/** Whether `json` has what `toJSON` gives for its rejections, replies and filters. Plain data may have it too. */
export function mayHoldLegacyValue(json: string): boolean {
  return /\{"status":\d{3}(?:\}|,"detail":")/.test(json) || json.includes("[object Filter]");
}

/** Whether `error` is how it refuses a filter of another copy, whose class is called `className`. */
export function isFilterRefusal(error: unknown, className: string): boolean {
  return (
    error instanceof TypeError && error.message.endsWith(`a filter, but got an instance of ${className}.`)
  );
}

/** Which built-in parser `parser` looks like. For descriptions only, since a user's function may look the same. */
export function legacyParser(parser: object): "int" | "uuid" | undefined {
  const source = sourceOf(parser);
  if (/^function int\d*\(text\) \{[^]*parseDigits\d*\)?\(text\) \?\? /.test(source)) return "int";
  const isUuid =
    /^function uuid\d*\(text\) \{\s*return UUID[$\d]*\.test\(text\) \? text : (?:void 0|undefined);\s*\}$/;
  return isUuid.test(source) ? "uuid" : undefined;
}
