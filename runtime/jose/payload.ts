// Checks what goes into a token or a cookie.
import { isDeepStrictEqual } from "node:util";
import { usageError } from "../usage/usage-error.js";
import type { OutputOf, Schema } from "../values/schema.js";

type InputOf<S extends Schema> = NonNullable<S["~standard"]["types"]>["input"];

/** The type of a value to store: the schema's input, or its output if it accepts `unknown`. */
export type StoredOf<S extends Schema> = unknown extends InputOf<S> ? OutputOf<S> : InputOf<S>;

/** The time in whole seconds, as JWT claims state it. */
export function now(): number {
  return Math.floor(Date.now() / 1000);
}

export function checkSeconds(where: string, option: string, seconds: number, least: number): number {
  if (Number.isSafeInteger(seconds) && seconds >= least) return seconds;
  throw usageError(where, `${option} in whole seconds, ${least} or more`, seconds);
}

function asJson(value: unknown): unknown {
  const text = JSON.stringify(value) as string | undefined;
  return text === undefined ? undefined : JSON.parse(text);
}

/**
 * Returns the JSON value to store for `value`, and throws if `schema` would refuse it when it is read back. Fields
 * that the schema drops are left out, so that passing a whole database row does not send it to the client.
 */
export async function toPayload(where: string, schema: Schema, value: unknown): Promise<unknown> {
  const given = asJson(value);
  const result = await schema["~standard"].validate(given);
  if (result.issues) {
    const issues = result.issues.map(({ path = [], message }) => {
      const keys = path.map((segment) => String(typeof segment === "object" ? segment.key : segment));
      return keys.length > 0 ? `${keys.join(".")}: ${message}` : message;
    });
    throw new TypeError(`${where} got a value that its schema refuses once it is JSON. ${issues.join("; ")}`);
  }
  return (await isStorable(schema, result.value)) ? asJson(result.value) : given;
}

/** Whether `output` comes back unchanged from JSON and `schema`. It may not if the schema transforms values. */
async function isStorable(schema: Schema, output: unknown): Promise<boolean> {
  let stored: unknown;
  try {
    stored = asJson(output);
  } catch {
    return false;
  }
  const again = await schema["~standard"].validate(stored);
  return !again.issues && isDeepStrictEqual(again.value, output);
}
