// The Standard Schema interface (https://standardschema.dev).
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { twoCopies } from "../copies/identity.js";

export type Schema<Output = unknown> = StandardSchemaV1<unknown, Output>;

export type OutputOf<S extends Schema> = StandardSchemaV1.InferOutput<S>;

export function isSchema(value: unknown): value is Schema {
  return typeof (value as Partial<Schema> | null | undefined)?.["~standard"]?.validate === "function";
}

/** The variants of a schema from a type that convert text first. `where` names the reader in errors. */
export interface TextForms {
  /** For one text, such as a header. */
  readonly text: (where: string) => Schema;
  /** For an object of texts, such as a query. */
  readonly fields: (where: string) => Schema;
}

/** On a schema that any copy of the package made from a type. */
export const TEXT_FORMS = Symbol.for("weft-http.textForms");

/** On the `jsonSchema.input` of such a schema, where it survives in a schema that a user derives from that. */
export const GENERATED = Symbol.for("weft-http.generated");

/** `undefined` for a schema that reads text as it is. */
export function textFormsOf(schema: Schema, where: string): TextForms | undefined {
  if (Object.hasOwn(schema, TEXT_FORMS)) return (schema as Schema & { [TEXT_FORMS]: TextForms })[TEXT_FORMS];
  const { vendor, jsonSchema } = schema["~standard"] as { vendor: string; jsonSchema?: { input?: unknown } };
  const describe = jsonSchema?.input;
  if (vendor !== "weft-http" || typeof describe !== "function" || GENERATED in describe) return undefined;
  throw twoCopies(`${where} cannot convert text for a schema that an earlier weft-http made from a type.`);
}
