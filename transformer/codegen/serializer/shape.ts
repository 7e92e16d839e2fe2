// What a type lets a reply hold, after `toJSON`. Unlike the model in schema/, a shape has no constraints or names,
// and never stands for a type that could not be read. Shapes may form cycles.

export type ScalarKind = "string" | "number" | "boolean" | "bigint" | "undefined";

export type Literal = string | number | boolean | null;

/** A type, as the union of its members. */
export interface Shape {
  /** "unknown" passes any contents. "generic" is a type that is not known where it is compiled. */
  open?: "unknown" | "generic";
  readonly scalars: Set<ScalarKind>;
  readonly literals: Set<Literal>;
  readonly members: Member[];
}

export type Member = ArrayShape | ObjectShape;

/** An array or a tuple. */
export interface ArrayShape {
  readonly kind: "array";
  readonly leading: readonly Shape[];
  readonly rest: Shape | undefined;
  readonly trailing: readonly Shape[];
  readonly minLength: number;
}

export interface ObjectShape {
  readonly kind: "object";
  readonly properties: readonly PropertyShape[];
  /** Signatures with a pattern come first. */
  readonly indexes: readonly { readonly pattern: string | undefined; readonly shape: Shape }[];
}

export interface PropertyShape {
  readonly name: string;
  readonly optional: boolean;
  readonly shape: Shape;
}

export function emptyShape(): Shape {
  return { scalars: new Set(), literals: new Set(), members: [] };
}

export function isScalar({ open, members }: Shape): boolean {
  return !open && members.length === 0;
}

/** Finds a required property whose literal values tell `members` apart. Returns each member's values. */
export function discriminantOf(
  members: readonly ObjectShape[],
): { name: string; values: Literal[][] } | undefined {
  for (const { name } of members[0]?.properties ?? []) {
    const values = members.map(({ properties }) => {
      const { shape, optional } = properties.find((each) => each.name === name) ?? {};
      return shape && !optional && isScalar(shape) && shape.scalars.size === 0 ? [...shape.literals] : [];
    });
    const all = values.flat();
    if (values.every(({ length }) => length > 0) && new Set(all).size === all.length) return { name, values };
  }
  return undefined;
}
