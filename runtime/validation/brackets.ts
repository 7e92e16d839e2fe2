// Groups the bracket keys of a query or a form, such as `ids[]`, `rows[0][name]` and `filter[name]`, into a tree.
import { put } from "./contract.js";
import type { Shape } from "./shape.js";

/** The values by key. Each is text, a file, an array of those for a repeated key, or a `Branch`. */
export type Fields = Record<string, unknown>;

/** The most pairs of brackets in one key. */
const MAX_DEPTH = 16;
/** The highest index in a list. */
const MAX_INDEX = 9999;

const INDEX = /^(?:0|[1-9]\d*)$/;

/** A bracket key that cannot be read. `field` is the name before its brackets. */
export class BracketError extends Error {
  constructor(
    readonly field: string,
    message: string,
  ) {
    super(message);
  }
}

/** Everything that was sent under one name, or under one prefix of a bracket key. */
export class Branch {
  /** The values of the key itself, and of the key followed by `[]`. */
  readonly values: unknown[] = [];
  readonly children = new Map<string, Branch>();
  /** Whether the key was followed by `[]`. */
  isList = false;

  constructor(readonly field: string) {}

  /** Whether every value in it is empty text. */
  get isBlank(): boolean {
    return this.values.every((value) => value === "") && [...this.children.values()].every(isBlank);
  }

  get isIndexed(): boolean {
    return [...this.children.keys()].every((key) => INDEX.test(key));
  }

  /** The children of an indexed branch, in order. */
  items(): [index: number, item: Branch][] {
    const items = [...this.children].map(([key, item]): [number, Branch] => [Number(key), item]);
    if (items.some(([index]) => index > MAX_INDEX)) {
      throw new BracketError(this.field, `has an index above the limit of ${MAX_INDEX}`);
    }
    return items.sort(([a], [b]) => a - b);
  }

  /** The children of a branch that is read as an object. */
  fields(): Fields {
    if (this.values.some((value) => value !== "")) {
      throw new BracketError(
        this.field,
        "has both a value and keys in brackets at one place. Send one or the other",
      );
    }
    return Object.fromEntries([...this.children].map(([key, child]) => [key, child.simplest()]));
  }

  /** A branch without brackets of its own is just its value, or its values if the key was repeated. */
  simplest(): unknown {
    if (this.isList || this.children.size > 0) return this;
    return this.values.length === 1 ? this.values[0] : this.values;
  }

  add(value: unknown): void {
    for (const each of Array.isArray(value) ? value : [value]) this.values.push(each);
  }
}

export function isBlank(sent: unknown): boolean {
  return sent === "" || (sent instanceof Branch && sent.isBlank);
}

/**
 * Replaces each bracket key for which `nests` is true by a `Branch` under the name before its brackets. Other keys
 * are kept as they are, and no limit applies to them. Returns `fields` itself if nothing changes.
 */
export function nest(fields: Fields, nests: (name: string, key: string) => boolean): Fields {
  let nested: Fields | undefined;
  for (const key of Object.keys(fields)) {
    const open = key.indexOf("[");
    if (open < 1) continue;
    const name = key.slice(0, open);
    if (!nests(name, key)) continue;
    const segments = segmentsOf(name, key);
    nested ??= { ...fields };
    delete nested[key];

    const earlier = Object.hasOwn(nested, name) ? nested[name] : undefined;
    let branch = earlier instanceof Branch ? earlier : new Branch(name);
    if (branch !== earlier) {
      if (earlier !== undefined) branch.add(earlier);
      put(nested, name, branch);
    }
    for (const segment of segments) {
      if (segment === "") branch.isList = true;
      else {
        if (!branch.children.has(segment)) branch.children.set(segment, new Branch(name));
        branch = branch.children.get(segment)!;
      }
    }
    branch.add(fields[key]);
  }
  return nested ?? fields;
}

function segmentsOf(name: string, key: string): string[] {
  const segments: string[] = [];
  const refuse = (message: string): never => {
    throw new BracketError(name, message);
  };
  for (let at = name.length; at < key.length;) {
    const close = key.indexOf("]", at);
    if (key[at] !== "[" || close < 0) refuse("has a malformed key. Put each part in brackets, as in a[0][b]");
    if (segments.length === MAX_DEPTH) refuse(`has a key with more than ${MAX_DEPTH} pairs of brackets`);
    if (segments.at(-1) === "") refuse("has [] in the middle of a key. Write an index there, as in a[0][b]");
    segments.push(key.slice(at + 1, close));
    at = close + 1;
  }
  // Harmless here, but not in a schema or a handler that copies objects by assignment.
  if (name === "__proto__" || segments.includes("__proto__")) refuse("has a key that names __proto__");
  return segments;
}

/** Turns branches into arrays and objects, and leaves text as it is. `shape` tells a record from a list. */
export function toPlain(sent: unknown, shape?: Shape): unknown {
  if (!(sent instanceof Branch)) return sent;
  const isRecord = sent.children.size > 0 && shape?.types.has("object") && !shape.types.has("array");
  if (sent.isIndexed && !isRecord) {
    return [
      ...sent.items().map(([index, item]) => toPlain(item.simplest(), shape?.item(index))),
      ...sent.values,
    ];
  }
  return fieldsToPlain(sent.fields(), shape);
}

export function fieldsToPlain(fields: Fields, shape?: Shape): Fields {
  return Object.fromEntries(
    Object.entries(fields).map(([key, sent]) => [key, toPlain(sent, shape?.property(key))]),
  );
}
