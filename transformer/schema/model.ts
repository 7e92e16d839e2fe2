// The model: a compiler-independent description of a type's JSON form. Validators and JSON Schemas are both
// generated from it.

export type Literal = string | number | boolean | null;

export type Bound =
  | "minimum"
  | "maximum"
  | "exclusiveMinimum"
  | "exclusiveMaximum"
  | "minLength"
  | "maxLength"
  | "minItems"
  | "maxItems";

export type Constraint =
  | { readonly keyword: Bound | "multipleOf"; readonly value: number }
  | { readonly keyword: "pattern" | "format" | "separator" | "timeZone"; readonly value: string };

/** The keys are JSON Schema keywords. */
export interface Annotations {
  description?: string;
  deprecated?: true;
  default?: unknown;
  examples?: unknown[];
}

export interface ScalarModel {
  readonly kind: "string" | "number" | "integer";
  readonly constraints: readonly Constraint[];
}

/** In JSON, a string of decimal digits. Input may also be a number that is a safe integer. */
export interface BigIntModel {
  readonly kind: "bigint";
  readonly constraints: readonly Constraint[];
}

export interface DateModel {
  readonly kind: "date";
  /** The IANA zone in which input without an offset is read. Absent if an offset is required. */
  readonly timeZone?: string;
}

/** An array or a tuple. */
export interface ArrayModel {
  readonly kind: "array";
  readonly leading: readonly Model[];
  /** Absent if no items may follow the leading ones. */
  readonly rest?: Model;
  readonly constraints: readonly Constraint[];
}

export interface ObjectModel {
  readonly kind: "object";
  readonly properties: readonly Property[];
  /** Signatures with a pattern come first. */
  readonly indexes: readonly IndexSignature[];
}

export interface Property {
  readonly name: string;
  readonly model: Model;
  readonly optional: boolean;
  /**
   * Made optional by a mapped type such as `Partial`. Absence then means "unchanged", so no default applies.
   */
  readonly partial: boolean;
}

export interface IndexSignature {
  /** The keys that the signature covers. Absent if it covers all keys. */
  readonly pattern?: string;
  /** The constraints on those keys. */
  readonly keys: ScalarModel;
  readonly model: Model;
}

/** A named type. Every cycle in a model passes through one. */
export interface Definition {
  readonly name: string;
  model: Model;
  /** Set on an anonymous type that has been used only once, so that its schema needs no name. */
  isInline?: boolean;
}

export type Model = { readonly annotations?: Annotations } & (
  | { readonly kind: "unknown" | "never" | "boolean" | "file" }
  | DateModel
  | { readonly kind: "literal"; readonly values: readonly Literal[] }
  | ScalarModel
  | BigIntModel
  | ArrayModel
  | ObjectModel
  | { readonly kind: "union"; readonly members: readonly Model[] }
  | { readonly kind: "ref"; readonly definition: Definition }
);

/** "input" is read from a request. "output" is written to a reply by `JSON.stringify`. */
export type Direction = "input" | "output";

/** The text that a bigint is read from. The length is limited because parsing takes more than linear time. */
export const BIGINT_INPUT = "^-?[0-9]{1,1000}$";

export const UNKNOWN: Model = { kind: "unknown" };
export const NULL: Model = { kind: "literal", values: [null] };

export function resolve(model: Model): Model {
  return model.kind === "ref" ? resolve(model.definition.model) : model;
}

/** Flattens a union through references and nested unions. Any other model is its own only alternative. */
export function alternativesOf(model: Model): Model[] {
  const known = resolve(model);
  return known.kind === "union" ? [...new Set(known.members.flatMap(alternativesOf))] : [known];
}

/** Returns a model's direct children. */
export function partsOf(model: Model): readonly Model[] {
  if (model.kind === "ref") return [model.definition.model];
  if (model.kind === "union") return model.members;
  if (model.kind === "array") return model.rest ? [...model.leading, model.rest] : model.leading;
  return model.kind === "object" ? [...model.properties, ...model.indexes].map((each) => each.model) : [];
}

/** Builds a union. Literals are merged into one member at the position of the first, and `null` goes last. */
export function unionOf(models: readonly Model[]): Model {
  const first = models[0];
  if (first && models.length === 1 && first.kind !== "literal" && first.kind !== "never") return first;
  const unknown = models.find(({ kind }) => kind === "unknown");
  if (unknown) return unknown;
  const isBare = (model: Model): boolean => model.kind === "literal" && !model.annotations;
  const all = new Set(
    models.flatMap((model) => (model.kind === "literal" && isBare(model) ? model.values : [])),
  );
  const isBoolean = all.has(true) && all.has(false);
  const values = [...all].filter((value) => value !== null && !(isBoolean && typeof value === "boolean"));

  const members = [...new Set(models)].filter((model) => !isBare(model) && model.kind !== "never");
  if (values.length > 0) members.splice(models.findIndex(isBare), 0, { kind: "literal", values });
  if (isBoolean) members.push({ kind: "boolean" });
  if (all.has(null)) members.push(NULL);
  return members.length > 1 ? { kind: "union", members } : (members[0] ?? { kind: "never" });
}

/** Returns the default value for an absent property, if it has one. */
export function defaultOf({ model, partial }: Property): unknown {
  const find = (each: Model): unknown => {
    const own = each.annotations?.default;
    return own === undefined && each.kind === "ref" ? find(each.definition.model) : own;
  };
  return partial ? undefined : find(model);
}

export function isRequired(property: Property): boolean {
  return !property.optional && defaultOf(property) === undefined;
}

/**
 * Finds a property whose literal value distinguishes `members`. Returns its name and each member's values.
 */
export function discriminantOf(members: readonly Model[]): { name: string; values: Literal[][] } | undefined {
  const [first] = members;
  if (first?.kind !== "object" || members.length < 2) return undefined;
  for (const { name } of first.properties) {
    const values = members.map((member) => {
      const property = member.kind === "object" && member.properties.find((each) => each.name === name);
      const options = property && isRequired(property) ? alternativesOf(property.model) : [];
      return options.every((option) => option.kind === "literal")
        ? options.flatMap((option) => (option.kind === "literal" ? option.values : []))
        : [];
    });
    const all = values.flat();
    if (values.every(({ length }) => length > 0) && new Set(all).size === all.length) return { name, values };
  }
  return undefined;
}
