// Converts models to JSON Schema 2020-12.
import {
  alternativesOf,
  BIGINT_INPUT,
  isRequired,
  discriminantOf,
  type Bound,
  type Constraint,
  type DateModel,
  type Definition,
  type Direction,
  type Literal,
  type Model,
  type ObjectModel,
} from "./model";

export type JsonSchema = Record<string, unknown>;

const DATE = "[0-9]{4}-[0-9]{2}-[0-9]{2}";
const LOCAL_TIME = "([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9](\\.[0-9]+)?)?";

/** Described by patterns: JSON Schema has no such formats, and OpenAPI's require the seconds that browsers omit. */
const LOCAL_FORMATS = new Map([
  ["date-time-local", `^${DATE}[Tt ]${LOCAL_TIME}$`],
  ["time-local", `^${LOCAL_TIME}$`],
]);

const MAX_NESTING = 50;

/** Schemas that share one `$defs`. */
export class SchemaDocument {
  private readonly keys = new Map<Definition, string>();
  private readonly schemas = new Map<string, JsonSchema>();
  private readonly unwritten: [string, Definition][] = [];
  private depth = 0;

  constructor(private readonly direction: Direction) {}

  /** Returns `$defs`, to spread into the root schema. Call it after the last `schemaOf`. */
  definitions(): { $defs?: Record<string, JsonSchema> } {
    return this.schemas.size > 0 ? { $defs: Object.fromEntries(this.schemas) } : {};
  }

  schemaOf(model: Model): JsonSchema {
    return { ...this.shapeOf(model), ...model.annotations };
  }

  private shapeOf(model: Model): JsonSchema {
    switch (model.kind) {
      case "unknown":
        return {};
      case "never":
        return { not: {} };
      case "boolean":
        return { type: "boolean" };
      case "date":
        return this.date(model);
      case "file":
        return { type: "string", format: "binary" };
      case "literal":
        return literals(model.values);
      case "string":
      case "number":
        return { type: model.kind, ...keywords(model.kind, model.constraints) };
      case "integer":
        return { type: model.kind, ...keywords(model.kind, withinSafeRange(model.constraints)) };
      case "bigint":
        return this.bigint(model.constraints);
      case "array":
        return {
          type: "array",
          ...(model.leading.length > 0 && { prefixItems: model.leading.map((each) => this.schemaOf(each)) }),
          items: model.rest ? this.schemaOf(model.rest) : false,
          ...keywords("array", model.constraints),
        };
      case "object":
        return this.object(model);
      case "union":
        return {
          [discriminantOf(alternativesOf(model)) ? "oneOf" : "anyOf"]: model.members.map((each) =>
            this.schemaOf(each),
          ),
        };
      case "ref":
        if (model.definition.isInline) return this.schemaOf(model.definition.model);
        return { $ref: `#/$defs/${this.keyOf(model.definition)}` };
    }
  }

  private date({ timeZone }: DateModel): JsonSchema {
    const instant = { type: "string", format: "date-time" };
    if (timeZone === undefined || this.direction === "output") return instant;
    const pattern = `^${DATE}([Tt ]${LOCAL_TIME})?$`;
    return { anyOf: [instant, { type: "string", pattern, description: `Local time in ${timeZone}.` }] };
  }

  /** JSON Schema cannot bound the number in a string, so constraints appear only on the integer form. */
  private bigint(constraints: readonly Constraint[]): JsonSchema {
    if (this.direction === "output") return { type: "string", pattern: "^-?[0-9]+$" };
    return {
      anyOf: [{ type: "string", pattern: BIGINT_INPUT }, this.shapeOf({ kind: "integer", constraints })],
    };
  }

  /**
   * Allows additional properties: a validator strips them, and an output value may have more than its type.
   */
  private object({ properties, indexes }: ObjectModel): JsonSchema {
    const schema: JsonSchema = { type: "object" };
    if (properties.length > 0) {
      schema.properties = Object.fromEntries(
        properties.map(({ name, model, partial }) => {
          const each = this.schemaOf(model);
          if (partial) delete each.default;
          return [name, each];
        }),
      );
    }
    const required = properties.filter((each) =>
      this.direction === "input" ? isRequired(each) : !each.optional,
    );
    if (required.length > 0) schema.required = required.map(({ name }) => name);
    const patterns = indexes.flatMap(({ pattern, model }) =>
      pattern ? [[pattern, this.schemaOf(model)]] : [],
    );
    if (patterns.length > 0) schema.patternProperties = Object.fromEntries(patterns);

    const rest = indexes.find(({ pattern }) => pattern === undefined);
    if (rest) schema.additionalProperties = this.schemaOf(rest.model);
    if (rest && rest.keys.constraints.length > 0) {
      const others = [
        ...(properties.length > 0 ? [{ enum: properties.map(({ name }) => name) }] : []),
        ...indexes.flatMap(({ pattern }) => (pattern ? [{ type: "string", pattern }] : [])),
      ];
      const keys = this.shapeOf(rest.keys);
      schema.propertyNames = others.length > 0 ? { anyOf: [keys, ...others] } : keys;
    }
    return schema;
  }

  private keyOf(definition: Definition): string {
    let key = this.keys.get(definition);
    if (key !== undefined) return key;
    key = definition.name;
    for (let count = 2; this.schemas.has(key); count++) key = `${definition.name}${count}`;
    this.keys.set(definition, key);
    this.schemas.set(key, {});
    this.unwritten.push([key, definition]);
    // Past a depth, the outermost call takes over, so that a long chain of types does not fill the stack.
    if (this.depth++ < MAX_NESTING) this.writeLast();
    while (this.depth === 1 && this.unwritten.length > 0) this.writeLast();
    this.depth--;
    return key;
  }

  private writeLast(): void {
    const [key, { model }] = this.unwritten.pop()!;
    this.schemas.set(key, this.schemaOf(model));
  }
}

function literals(values: readonly Literal[]): JsonSchema {
  const types = [...new Set(values.map((value) => (value === null ? "null" : typeof value)))];
  const type = types.length === 1 ? types[0] : types;
  if (type === "null") return { type };
  return values.length === 1 ? { type, const: values[0] } : { type, enum: values };
}

/** Adds safe-integer bounds, to match the validator, which rejects integers that parsing may have rounded. */
function withinSafeRange(constraints: readonly Constraint[]): readonly Constraint[] {
  const bound = (
    all: readonly Constraint[],
    keyword: Bound,
    exclusive: Bound,
    sign: number,
  ): readonly Constraint[] => {
    const isNarrower = (each: Constraint): boolean =>
      (each.keyword === keyword || each.keyword === exclusive) &&
      sign * each.value <= Number.MAX_SAFE_INTEGER;
    if (all.some(isNarrower)) return all;
    return [
      ...all.filter((each) => each.keyword !== keyword),
      { keyword, value: sign * Number.MAX_SAFE_INTEGER },
    ];
  };
  return bound(bound(constraints, "minimum", "exclusiveMinimum", -1), "maximum", "exclusiveMaximum", 1);
}

function keywordOf({ keyword, value }: Constraint): [keyword: string, value: unknown] {
  const pattern = keyword === "format" ? LOCAL_FORMATS.get(value) : undefined;
  if (pattern !== undefined) return ["pattern", pattern];
  return [keyword === "separator" ? "x-separator" : keyword, value];
}

function keywords(type: string, constraints: readonly Constraint[]): JsonSchema {
  const schema: JsonSchema = {};
  const repeated: JsonSchema[] = [];
  for (const [keyword, value] of constraints.map(keywordOf)) {
    if (keyword in schema) repeated.push({ type, [keyword]: value });
    else schema[keyword] = value;
  }
  return repeated.length > 0 ? { ...schema, allOf: repeated } : schema;
}
