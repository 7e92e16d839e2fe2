// The Standard Schema interface (https://standardschema.dev).
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { twoCopies } from "../copies/identity.js";

export type Schema<Output = unknown> = StandardSchemaV1<unknown, Output>;

export type OutputOf<S extends Schema> = StandardSchemaV1.InferOutput<S>;

export function isSchema(value: unknown): value is Schema {
  return typeof (value as Partial<Schema> | null | undefined)?.["~standard"]?.validate === "function";
}

/**
 * Variants of a generated schema that convert text before validating it. `where` names the caller in errors.
 */
export interface TextForms {
  /** For a single string, such as a header. */
  readonly text: (where: string) => Schema;
  /** For an object of strings, such as a query. */
  readonly fields: (where: string) => Schema;
}

/** Set on schemas that any package copy generated from a type. */
export const TEXT_FORMS = Symbol.for("weft-http.textForms");

/**
 * Set on a generated schema's `jsonSchema.input`, so that it is preserved in schemas that users derive from
 * it.
 */
export const GENERATED = Symbol.for("weft-http.generated");

/** `undefined` for a schema that takes text without conversion. */
export function textFormsOf(schema: Schema, where: string): TextForms | undefined {
  if (Object.hasOwn(schema, TEXT_FORMS)) return (schema as Schema & { [TEXT_FORMS]: TextForms })[TEXT_FORMS];
  const { vendor, jsonSchema } = schema["~standard"] as { vendor: string; jsonSchema?: { input?: unknown } };
  const describe = jsonSchema?.input;
  if (vendor !== "weft-http" || typeof describe !== "function" || GENERATED in describe) return undefined;
  throw twoCopies(`${where} cannot convert text for a schema that an earlier weft-http made from a type.`);
}
