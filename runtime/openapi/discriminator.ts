// Adds discriminators to unions. Client generators need them to choose a member's class.
import type { JsonSchema } from "../tree/metadata.js";

/** The allowed values of a required property that is a string literal or enum. Empty for any other property. */
function tagValues({ properties, required }: JsonSchema, name: string): readonly string[] {
  const property = (properties as Record<string, JsonSchema | undefined> | undefined)?.[name];
  if (!property || !Array.isArray(required) || !required.includes(name)) return [];
  const values: unknown[] = Array.isArray(property.enum) ? property.enum : [property.const];
  return values.every((value) => typeof value === "string") ? values : [];
}

/** Adds a `discriminator` to a `oneOf` of named objects that one property distinguishes. */
export function withDiscriminator(
  schema: JsonSchema,
  lookUp: (reference: string) => JsonSchema | undefined,
): JsonSchema {
  if (!Array.isArray(schema.oneOf) || schema.discriminator) return schema;
  const members = schema.oneOf.map(({ $ref }: JsonSchema) => ({
    $ref,
    target: (typeof $ref === "string" ? lookUp($ref) : undefined) ?? {},
  }));
  for (const propertyName of Object.keys(members[0]?.target.properties ?? {})) {
    const entries = members.map(({ $ref, target }) =>
      tagValues(target, propertyName).map((value) => [value, $ref] as const),
    );
    const mapping = new Map(entries.flat());
    if (entries.every(({ length }) => length > 0) && mapping.size === entries.flat().length) {
      return { ...schema, discriminator: { propertyName, mapping: Object.fromEntries(mapping) } };
    }
  }
  return schema;
}
