// Makes Standard Schemas from the functions that the plugin emits.
import type { StandardJSONSchemaV1, StandardSchemaV1 } from "@standard-schema/spec";
import type { JsonSchema } from "../tree/metadata.js";
import { usageError } from "../usage/usage-error.js";
import { GENERATED, TEXT_FORMS, type TextForms } from "../values/schema.js";
import { startingDepth } from "./bounds.js";
import type { Fields } from "./brackets.js";
import type { Check } from "./choose.js";
import { helpers, VERSION, type Emitted } from "./contract.js";
import { Faults, issuesOf } from "./faults.js";
import { checkFields, convertText } from "./fields.js";
import { Shape } from "./shape.js";

/** A Standard Schema for `T` that also provides its JSON Schema, in draft 2020-12. `schema<T>()` creates one. */
export interface TypeSchema<T> {
  readonly "~standard": StandardSchemaV1.Props<unknown, T> & StandardJSONSchemaV1.Props<unknown, T>;
}

interface Source {
  readonly check: Check;
  readonly schema: JsonSchema;
}

const schemas = new WeakMap<object, TypeSchema<unknown>>();

function standard(check: Check, schema: JsonSchema): TypeSchema<unknown> {
  const describe = ({ target }: StandardJSONSchemaV1.Options): Record<string, unknown> => {
    if (target !== "draft-2020-12") throw usageError("jsonSchema", 'the target "draft-2020-12"', target);
    return structuredClone(schema);
  };
  const validate = (input: unknown): StandardSchemaV1.Result<unknown> => {
    const value = check(input, startingDepth());
    return value instanceof Faults ? { issues: issuesOf(value) } : { value };
  };
  Object.defineProperty(describe, GENERATED, { value: true });
  const jsonSchema = { input: describe, output: describe };
  return { "~standard": { version: 1, vendor: "weft-http", validate, jsonSchema } };
}

/** Returns `undefined` for a value that the plugin did not emit. */
export function fromEmitted(where: string, source: unknown): TypeSchema<unknown> | undefined {
  // An emitted function is a plain declaration. The prototype of a class or a built-in is read-only.
  if (typeof source !== "function" || !Object.getOwnPropertyDescriptor(source, "prototype")?.writable) {
    return undefined;
  }
  const known = schemas.get(source);
  if (known) return known;

  const emitted = (source as (given: typeof helpers) => Emitted | undefined)(helpers);
  if (typeof emitted?.version !== "number") return undefined;
  if (emitted.version > VERSION) {
    throw new Error(
      `${where} was compiled by a later weft-http than the one that runs it. Update weft-http, or build again.`,
    );
  }
  if (emitted.error !== undefined) throw new TypeError(`${where} did not compile. ${emitted.error}`);
  const made = standard(emitted.check, emitted.schema);
  schemas.set(source, made);
  const forms: TextForms = {
    text: (reader) => forText(reader, emitted),
    fields: (reader) => forFields(reader, emitted),
  };
  return Object.defineProperty(made, TEXT_FORMS, { value: forms });
}

/** Adapts a generated schema to convert the fields of a query or a form before validating them. */
function forFields(where: string, { check, schema }: Source): StandardSchemaV1 {
  const shape = Shape.of(schema);
  if (shape.members.length < shape.nodes.length) {
    throw new TypeError(
      `${where} reads named fields, but its schema is not an object. Use an object type, or send it as JSON.`,
    );
  }
  return standard((fields) => checkFields(shape, fields as Fields, check), schema);
}

/** Like `forFields`, for a single text value. */
function forText(where: string, source: Source): StandardSchemaV1 {
  const shape = Shape.of(source.schema);
  if (shape.isNested) {
    throw new TypeError(
      `${where} reads one text, but its schema holds objects. Use a scalar type, or a function that parses the text.`,
    );
  }
  return standard((text) => {
    const value = convertText(shape, text);
    return source.check(value === undefined ? text : value, 0);
  }, source.schema);
}
