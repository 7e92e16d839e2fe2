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
  /** Whether an inherited value is left out. */
  readonly isOwnOnly: boolean;
  readonly shape: Shape;
}

export function emptyShape(): Shape {
  return { scalars: new Set(), literals: new Set(), members: [] };
}

export function isScalar({ open, members }: Shape): boolean {
  return !open && members.length === 0;
}

/** Counts the properties of every object type that `root` can hold. */
export function countProperties(root: Shape): number {
  const members = new Set(root.members);
  let count = 0;
  // The iterator also visits the members that are added meanwhile.
  for (const member of members) {
    const isArray = member.kind === "array";
    const shapes = isArray
      ? [...member.leading, ...(member.rest ? [member.rest] : []), ...member.trailing]
      : [...member.properties, ...member.indexes].map(({ shape }) => shape);
    for (const shape of shapes) shape.members.forEach((each) => members.add(each));
    if (!isArray) count += member.properties.length;
  }
  return count;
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

/** The results of `typeof` for the scalars of a shape. */
export function kindsOf({ scalars, literals }: Shape): Set<string> {
  return new Set([...scalars, ...[...literals].map((value) => typeof value)]);
}
