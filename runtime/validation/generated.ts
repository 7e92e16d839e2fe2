// Makes Standard Schemas from the functions that the plugin emits.
import type { StandardJSONSchemaV1, StandardSchemaV1 } from "@standard-schema/spec";
import type { JsonSchema } from "../tree/metadata.js";
import { usageError } from "../usage/usage-error.js";
import { GENERATED, TEXT_FORMS, textFormsOf, type TextForms } from "../values/schema.js";
import { startingDepth } from "./bounds.js";
import { choose, type Check } from "./choose.js";
import { helpers, VERSION, type Emitted } from "./contract.js";
import { Faults, issuesOf } from "./faults.js";
import { fieldConversions, textConversion } from "./text.js";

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
    fields: (reader) => forTexts(reader, emitted),
  };
  return Object.defineProperty(made, TEXT_FORMS, { value: forms });
}

/** Adapts a generated schema to convert an object of text fields before validating. Other schemas are unchanged. */
export function forFields(where: string, given: StandardSchemaV1): StandardSchemaV1 {
  return textFormsOf(given, where)?.fields(where) ?? given;
}

function forTexts(where: string, source: Source): StandardSchemaV1 {
  const members = fieldConversions(source.schema)?.map(
    (convert): Check =>
      (input) =>
        source.check(convert(input), 0),
  );
  if (!members?.[0]) {
    throw new TypeError(
      `${where} reads fields of text, but its schema is not an object of scalars and arrays of scalars. ` +
        "Flatten the type, or send it as JSON.",
    );
  }
  return standard(members.length === 1 ? members[0] : (input) => choose(input, members, 0), source.schema);
}

/** Like `forFields`, for a single text value. */
function forText(where: string, source: Source): StandardSchemaV1 {
  const convert = textConversion(source.schema);
  if (!convert) {
    throw new TypeError(
      `${where} reads one text, but its schema holds objects. Use a scalar type, or a function that parses the text.`,
    );
  }
  return standard((text) => {
    const value = convert(text);
    return source.check(value === undefined ? text : value, 0);
  }, source.schema);
}
