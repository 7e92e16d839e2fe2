// The interface between the runtime and the validators that the plugin emits. Code emitted by earlier releases must
// keep working: add helpers, but never change one. Emitted code uses no globals, since the user's module may shadow
// them.
import type { JsonSchema } from "../tree/metadata.js";
import { MAX_DEPTH } from "./bounds.js";
import { choose, type Check } from "./choose.js";
import { add, expected, fault, Faults, isFile } from "./faults.js";
import { formats, toDate } from "./formats.js";
import { localFormats, toDateIn } from "./local-time.js";
import { isMultiple, toBigInt } from "./numbers.js";

/** Incremented when emitted code needs something new. Every earlier version keeps working. */
export const VERSION = 2;

/** What an emitted function returns. It has an `error` where the build reported one and emitted anyway. */
export type Emitted =
  | { readonly version: number; readonly check: Check; readonly schema: JsonSchema; readonly error?: never }
  | { readonly version: number; readonly error: string };

function codePoints(text: string): number {
  let count = 0;
  for (let at = 0; at < text.length; at += (text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1) count++;
  return count;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Assigns a property, treating `__proto__` as an ordinary key. */
export function put(object: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== "__proto__") object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

/** The argument of an emitted function. */
export const helpers = Object.freeze({
  Faults,
  add,
  expected,
  fault,
  choose,
  /** The maximum nesting depth, in objects and arrays, for a value of a recursive type. */
  maxDepth: MAX_DEPTH,

  isArray: Array.isArray,
  isFile,
  isInteger: Number.isSafeInteger,
  isNumber: Number.isFinite,
  isObject,
  isLonger: (text: string, most: number): boolean => text.length > most && codePoints(text) > most,
  isShorter: (text: string, least: number): boolean => text.length < 2 * least && codePoints(text) < least,
  formats,
  toDate,

  keysOf: Object.keys,
  own: (object: Record<string, unknown>, key: string): unknown =>
    Object.hasOwn(object, key) ? object[key] : undefined,
  put,
  regExp: (source: string): RegExp => new RegExp(source, "u"),
  setOf: (values: readonly unknown[]): ReadonlySet<unknown> => new Set(values),

  // Since version 2.
  isMultiple,
  localFormats,
  toBigInt,
  toDateIn,
});
