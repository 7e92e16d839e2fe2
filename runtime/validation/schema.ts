import { usageError, pluginMissing } from "../usage/usage-error.js";
import { fromEmitted, type TypeSchema } from "./generated.js";

/**
 * A number that a validator accepts only if it is a safe integer. Any `number` can be assigned to it.
 * It is a branded number, so a deep mapped type must test for `number` before it tests for `object`.
 *
 * @example query<{ page?: Int }>()
 */
export type Int = number & { readonly "~weft/int"?: true };

/** Makes a Standard Schema from a type. Needs the compiler plugin. */
export const schema: {
  /**
   * A Standard Schema that checks a JSON value against `T`, and returns a copy with only what `T` declares. Passed
   * to `query` or `body.form`, or used as a parser, it converts text first. Needs the compiler plugin.
   *
   * @example header("x-sort", schema<"asc" | "desc">())
   */
  <T>(): TypeSchema<T>;
  /** A type-only marker by which the compiler plugin recognises this function. */
  readonly "~weft/typed"?: "value";
} = <T>(emitted?: unknown): TypeSchema<T> => {
  if (emitted === undefined) throw pluginMissing("schema<T>()", "use a schema from a library such as zod");
  const made = fromEmitted("schema", emitted);
  if (!made) throw usageError("schema", "a type argument and no other, as in schema<Todo>()", emitted);
  return made as TypeSchema<T>;
};
