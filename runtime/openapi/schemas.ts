// The JSON Schema of a Standard Schema or a parser.
import type { StandardJSONSchemaV1 } from "@standard-schema/spec";
import type { JsonSchema } from "../tree/metadata.js";
import { int, ownParser, uuid, type Parser } from "../values/parser.js";
import { isSchema, type Schema } from "../values/schema.js";
import { legacyParser } from "../copies/legacy-values.js";
import { definitionOf, mapReferences, type Defs } from "./components.js";

export interface Described {
  readonly schema: JsonSchema;
  readonly defs: Defs;
}

const BUILT_IN = new Map<Parser, JsonSchema>([
  [Number, { type: "number" }],
  [Boolean, { type: "boolean" }],
  // Described as a string, because a generated client would round a number.
  [BigInt, { type: "string", pattern: "^-?[0-9]+$" }],
  [int, { type: "integer", minimum: Number.MIN_SAFE_INTEGER, maximum: Number.MAX_SAFE_INTEGER }],
  [uuid, { type: "string", format: "uuid" }],
]);

function openSchema(why: string): Described {
  return { schema: { description: `Checked by a schema that ${why}.` }, defs: {} };
}

export function describeSchema(source: Schema, side: "input" | "output" = "input"): Described {
  const { jsonSchema, vendor } = source["~standard"] as Partial<StandardJSONSchemaV1.Props>;
  if (!jsonSchema) return openSchema(`offers no Standard JSON Schema (${vendor})`);
  let converted: JsonSchema;
  try {
    // By default, zod fails on a whole object if one field, such as a date, has no JSON Schema.
    const libraryOptions = vendor === "zod" ? { unrepresentable: "any" } : undefined;
    converted = jsonSchema[side]({ target: "draft-2020-12", libraryOptions });
  } catch (error) {
    return openSchema(`has no JSON Schema (${error instanceof Error ? error.message : String(error)})`);
  }
  const root = Object.fromEntries(
    Object.entries(converted).filter(([key]) => key !== "$schema" && key !== "$defs"),
  );
  if (Object.keys(root).length === 0 && vendor === "zod")
    return openSchema("has no JSON Schema, or takes any value");
  return nameRoot(root, (converted.$defs ?? {}) as Defs);
}

/** Names a schema that references its own root, since `#` no longer means that root inside the document. */
function nameRoot(root: JsonSchema, defs: Defs): Described {
  let key = typeof root.title === "string" && /^\p{ID_Continue}+$/u.test(root.title) ? root.title : "Schema";
  while (Object.hasOwn(defs, key)) key += "_";
  let isReferenced = false;
  const rename = (schema: JsonSchema): JsonSchema =>
    mapReferences(schema, (reference) => {
      if (!/^#(?:$|\/(?!\$defs\/))/.test(reference)) return reference;
      isReferenced = true;
      return `#/$defs/${key}${reference.slice(1)}`;
    });
  const renamed = Object.entries({ ...defs, [key]: root }).map(
    ([name, schema]) => [name, rename(schema)] as const,
  );
  return isReferenced
    ? { schema: { $ref: `#/$defs/${key}` }, defs: Object.fromEntries(renamed) }
    : { schema: root, defs };
}

export function describeParser(parser: Parser): Described {
  if (isSchema(parser)) return describeSchema(parser);
  const name = legacyParser(parser);
  return {
    schema: BUILT_IN.get(name ? { int, uuid }[name] : ownParser(parser)) ?? { type: "string" },
    defs: {},
  };
}

/** Removes duplicates, and returns the only schema left or an `anyOf` of them. */
export function anyOf(schemas: readonly JsonSchema[]): JsonSchema {
  const distinct = [...new Map(schemas.map((schema) => [JSON.stringify(schema), schema])).values()];
  if (distinct.some((schema) => Object.keys(schema).length === 0)) return {};
  return distinct.length === 1 ? distinct[0]! : { anyOf: distinct };
}

export interface Fields {
  /** Each property's schemas, one for each alternative that has it. */
  readonly properties: ReadonlyMap<string, readonly JsonSchema[]>;
  readonly required: readonly string[];
  /** Whether additional properties are allowed, explicitly or by default. */
  readonly isOpen: boolean;
}

/** The properties of an object schema, through references, unions and intersections. */
export function fieldsOf({ schema, defs }: Described): Fields {
  const fieldsOfEach = (schemas: unknown): Fields[] =>
    Array.isArray(schemas) ? schemas.map((each: JsonSchema) => fieldsOf({ schema: each, defs })) : [];
  const target = typeof schema.$ref === "string" ? definitionOf(schema.$ref, defs) : undefined;
  const all = [...fieldsOfEach(schema.allOf), ...fieldsOfEach(target && [defs[target[0]]])];
  const some = fieldsOfEach(schema.anyOf ?? schema.oneOf);

  const properties = new Map(
    Object.entries((schema.properties ?? {}) as Defs).map(([name, one]) => [name, [one]]),
  );
  for (const [name, schemas] of [...all, ...some].flatMap((part) => [...part.properties])) {
    properties.set(name, [...(properties.get(name) ?? []), ...schemas]);
  }
  const required = [
    ...((schema.required ?? []) as string[]),
    ...all.flatMap((part) => part.required),
    ...(some[0]?.required.filter((name) => some.every((part) => part.required.includes(name))) ?? []),
  ];
  const parts = [...all, ...some];
  const listsNoProperties = parts.length === 0 && schema.properties === undefined;
  return {
    properties,
    required,
    isOpen: listsNoProperties || !!schema.additionalProperties || parts.some((part) => part.isOpen),
  };
}
