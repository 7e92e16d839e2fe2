// Prints JSON Schemas as TypeScript types.
import type { Schema, SchemaObject } from "./document";
import {
  docComment,
  intersection,
  NEVER,
  objectType,
  operand,
  propertyKey,
  union,
  UNKNOWN,
  type Member,
  type Type,
} from "./syntax";

const COMPONENT = /^#\/components\/schemas\/([^/]+)(.*)$/;

/** Keywords that a type cannot express. They are shown in its doc comment. */
const TAGS = [
  ...["format", "pattern", "minLength", "maxLength", "minItems", "maxItems", "uniqueItems"],
  ...["minimum", "exclusiveMinimum", "maximum", "exclusiveMaximum", "multipleOf", "default"],
];

/** The names that the file uses itself, and the words that cannot name a type. */
const RESERVED =
  `ArrayBuffer Blob Omit Promise Response StrictClient paths operations components any unknown never number bigint boolean string symbol void object
  undefined null true false as await break case catch class const continue debugger default delete do else enum export
  extends finally for function if implements import in infer instanceof interface intrinsic keyof let new package private
  protected public readonly return static super switch this throw try typeof unique var while with yield`.split(
    /\s+/,
  );

export function commentOf(schema: Schema): string[] {
  if (typeof schema === "boolean") return [];
  const tags = TAGS.flatMap((tag) => {
    const value = schema[tag];
    // Every integer has these bounds.
    if (value === undefined || (typeof value === "number" && Math.abs(value) === Number.MAX_SAFE_INTEGER))
      return [];
    return `@${tag} ${typeof value === "string" && tag !== "default" ? value : JSON.stringify(value)}`;
  });
  return [
    ...(schema.description ? [schema.description] : []),
    ...tags,
    ...(schema.deprecated ? ["@deprecated"] : []),
  ];
}

export class SchemaPrinter {
  /** The name of each component's type. */
  private readonly names = new Map<string, string>();
  /** The references into components that are being printed in place. */
  private readonly open = new Set<string>();

  constructor(private readonly components: Readonly<Record<string, SchemaObject>>) {
    const taken = new Set(RESERVED);
    for (const key of Object.keys(components)) {
      let name = key.replace(/\W/g, "_").replace(/^\d/, "_$&");
      while (taken.has(name) || (name !== key && Object.hasOwn(components, name))) name += "_";
      taken.add(name);
      this.names.set(key, name);
    }
  }

  /** An exported type for each component. */
  declarations(): string[] {
    return [...this.names].map(([key, name]) => {
      const schema = this.components[key]!;
      const { text, operator } = this.typeOf(schema);
      const isInterface = !operator && text.startsWith("{") && text.endsWith("}");
      return (
        docComment(commentOf(schema)) +
        (isInterface ? `export interface ${name} ${text}` : `export type ${name} = ${text};`)
      );
    });
  }

  /** The components' types, by their names in the document. */
  index(): string {
    return objectType([...this.names].map(([key, name]) => ({ key: propertyKey(key), type: name })));
  }

  /** The schema that a reference points to, if it is in the document. */
  resolve(reference: string): Schema | undefined {
    const [, key, rest = ""] = COMPONENT.exec(reference) ?? [];
    if (key === undefined) return undefined;
    let found: unknown = this.components;
    for (const token of `${key}${rest}`.split("/")) {
      const name = token.replaceAll("~1", "/").replaceAll("~0", "~");
      if (typeof found !== "object" || found === null || !Object.hasOwn(found, name)) return undefined;
      found = (found as Record<string, unknown>)[name];
    }
    return found as Schema;
  }

  typeOf(schema: Schema): Type {
    if (typeof schema === "boolean") return schema ? UNKNOWN : NEVER;
    if (schema.not !== undefined && ["true", "{}"].includes(JSON.stringify(schema.not))) return NEVER;
    const values = "const" in schema ? [schema.const] : schema.enum;
    if (values) return union(values.map((value) => ({ text: JSON.stringify(value) })));

    const each = (schemas: readonly Schema[]): Type[] => schemas.map((one) => this.typeOf(one));
    const parts = [
      ...(schema.$ref === undefined ? [] : [this.reference(schema.$ref)]),
      ...each(schema.allOf ?? []),
      ...[schema.anyOf, schema.oneOf].flatMap((members) => (members ? union(each(members)) : [])),
    ];
    const hasMembers = schema.properties !== undefined || schema.additionalProperties !== undefined;
    const kinds = [schema.type ?? (hasMembers ? "object" : [])].flat();
    // An open object would add an index signature to the other parts, which hides misspelt names.
    const addsNothing = kinds.length === 0 || (schema.type === "object" && !hasMembers && parts.length > 0);
    return intersection(
      addsNothing ? parts : [union(kinds.map((kind) => this.kind(kind, schema))), ...parts],
    );
  }

  private reference(reference: string): Type {
    const [, key = "", rest] = COMPONENT.exec(reference) ?? [];
    const name = rest === "" ? this.names.get(key) : undefined;
    if (name !== undefined) return { text: name };
    const target = this.resolve(reference);
    if (target === undefined || this.open.has(reference)) return UNKNOWN;
    this.open.add(reference);
    const type = this.typeOf(target);
    this.open.delete(reference);
    return type;
  }

  private kind(kind: string, schema: SchemaObject): Type {
    switch (kind) {
      case "string":
        return { text: schema.format === "binary" ? "Blob" : "string" };
      case "integer":
      case "number":
        return { text: "number" };
      case "boolean":
      case "null":
        return { text: kind };
      case "array":
        return this.array(schema);
      case "object":
        return this.object(schema);
      default:
        return UNKNOWN;
    }
  }

  private array({ prefixItems = [], items = true, minItems = 0 }: SchemaObject): Type {
    const rest = `${operand(this.typeOf(items))}[]`;
    if (prefixItems.length === 0 && items !== false) return { text: rest };
    const leading = prefixItems
      .map((item) => this.typeOf(item))
      .map((type, index) => (index < minItems ? type.text : `${operand(type)}?`));
    return { text: `[${[...leading, ...(items === false ? [] : [`...${rest}`])].join(", ")}]` };
  }

  private object({
    properties = {},
    required = [],
    patternProperties = {},
    additionalProperties,
  }: SchemaObject): Type {
    const listed = new Map(Object.entries(properties));
    for (const name of required) if (!listed.has(name)) listed.set(name, additionalProperties ?? true);
    const fields = [...listed].map(([name, schema]) => ({ name, schema, type: this.typeOf(schema) }));
    const members = fields.map(({ name, schema, type }): Member => ({
      key: propertyKey(name),
      type: type.text,
      optional: !required.includes(name),
      comment: commentOf(schema),
    }));

    const others = [
      ...Object.values(patternProperties),
      ...(additionalProperties ? [additionalProperties] : []),
    ];
    if (others.length === 0 && members.length > 0) return { text: objectType(members) };
    // TypeScript requires an index signature to cover the listed properties too.
    const index = union([
      ...(others.length > 0 ? others : [additionalProperties ?? true]).map((each) => this.typeOf(each)),
      ...fields.map(({ type }) => type),
      ...(members.some(({ optional }) => optional) ? [{ text: "undefined" }] : []),
    ]);
    return { text: objectType([...members, { key: "[key: string]", type: index.text }]) };
  }
}
