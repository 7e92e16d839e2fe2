// Errors for incorrect use of the library. They are thrown while filters are built, at start-up.
import { foreignKind, twoCopies } from "../copies/identity.js";

/** Describes a value for an error message. Never throws. */
export function show(value: unknown): string {
  try {
    // Every invalid value passes through here, and it is often a promise with a missing `await`.
    abandon(value);
    return nameOf(value);
  } catch {
    return "an object";
  }
}

/**
 * If `value` is a promise that nothing will await, prevents an unhandled rejection from crashing the process.
 */
export function abandon(value: unknown): void {
  if (value instanceof Promise) value.catch(() => {});
}

function nameOf(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "function") return value.name ? `the function ${value.name}` : "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return "an array";
  const name = (Object.getPrototypeOf(value) as object | null)?.constructor?.name;
  return name && name !== "Object" ? `an instance of ${name}` : "an object";
}

function isForeignFilter(value: unknown): boolean {
  try {
    return foreignKind(value) === "Filter";
  } catch {
    return false;
  }
}

export function usageError(where: string, expected: string, found: unknown): TypeError {
  if (isForeignFilter(found)) return twoCopies(`${where} got a filter that it cannot run.`);
  return new TypeError(`${where} expects ${expected}, but got ${show(found)}.`);
}

export function checkFunction<F>(where: string, value: F): F {
  if (typeof value !== "function") throw usageError(where, "a function", value);
  return value;
}

const ENABLE_PLUGIN =
  `Add this to compilerOptions in tsconfig.json:\n` +
  `  "plugins": [{ "name": "weft-http/editor", "transform": "weft-http/transformer", "transformProgram": true }]\n` +
  `and build with "weft-http build" (or with tspc, on TypeScript 5 and 6).`;

/** The error for syntax that requires the compiler plugin but reached run time unchanged. */
export function pluginMissing(notation: string, withoutPlugin: string): Error {
  return new Error(
    `${notation} reached run time, so the weft-http compiler plugin did not run. ` +
      `${ENABLE_PLUGIN} Without the plugin, ${withoutPlugin}.`,
  );
}

/** The plugin finds operators by their operand types, so it can miss one even when it runs. */
export function operatorNotRewritten(): Error {
  return new Error(
    "An operator (& or |) on a filter reached run time. There are two possible causes.\n" +
      "1. The operands were typed `any`, so the operator was not rewritten. Give them a Filter type.\n" +
      `2. The weft-http compiler plugin did not run. ${ENABLE_PLUGIN}\n` +
      "In either case you can instead write a.and(b) and a.or(b).",
  );
}

/**
 * Throws on an unknown option, since a misspelt name would otherwise silently leave the default in effect.
 */
export function checkOptions<T extends object>(where: string, options: T, known: readonly string[]): T {
  if (typeof options !== "object" || options === null)
    throw usageError(where, "its options as an object", options);
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown === undefined) return options;
  throw new TypeError(`${where} has no option "${unknown}". Its options are ${known.join(", ")}.`);
}

/** The longest timer delay. Node fires a timer with a longer delay immediately. */
export const LONGEST_TIMER_MS = 2 ** 31 - 1;
