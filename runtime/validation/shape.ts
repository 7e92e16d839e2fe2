// What a JSON Schema allows at one place in a value. Text is converted by asking these questions.
import type { JsonSchema } from "../tree/metadata.js";

/** The JSON Schema keywords that conversion uses. */
export interface SchemaNode {
  readonly $ref?: string;
  readonly $defs?: Readonly<Record<string, SchemaNode>>;
  readonly allOf?: readonly SchemaNode[];
  readonly anyOf?: readonly SchemaNode[];
  readonly oneOf?: readonly SchemaNode[];
  readonly not?: SchemaNode;
  readonly type?: string | readonly string[];
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly format?: string;
  readonly pattern?: string;
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly prefixItems?: readonly SchemaNode[];
  readonly items?: SchemaNode | boolean;
  readonly "x-separator"?: string;
  readonly properties?: Readonly<Record<string, SchemaNode>>;
  readonly patternProperties?: Readonly<Record<string, SchemaNode>>;
  readonly additionalProperties?: SchemaNode | boolean;
  readonly required?: readonly string[];
}

/** Creates each shape of a schema once, on demand, so that a recursive schema has finitely many. */
class Shapes {
  readonly #ids = new Map<SchemaNode, number>();
  readonly #shapes = new Map<string, Shape>();
  readonly #patterns = new Map<string, RegExp>();

  constructor(private readonly root: SchemaNode) {}

  of(schemas: readonly (SchemaNode | boolean | undefined)[]): Shape {
    const nodes = new Set(schemas.filter((each) => typeof each === "object"));
    const alternatives: SchemaNode[] = [];
    // A set's iterator also visits what is added meanwhile, once.
    for (const node of nodes) {
      const inner = this.#inside(node);
      if (inner) inner.forEach((each) => nodes.add(each));
      else alternatives.push(node);
      if (!this.#ids.has(node)) this.#ids.set(node, this.#ids.size);
    }
    const key = alternatives.map((node) => this.#ids.get(node)).join();
    if (!this.#shapes.has(key)) this.#shapes.set(key, new Shape(this, alternatives));
    return this.#shapes.get(key)!;
  }

  matches(pattern: string, text: string): boolean {
    if (!this.#patterns.has(pattern)) this.#patterns.set(pattern, compile(pattern));
    return this.#patterns.get(pattern)!.test(text);
  }

  #inside({ $ref, anyOf, oneOf, allOf, type }: SchemaNode): readonly SchemaNode[] | undefined {
    if ($ref === undefined) return type === undefined ? (anyOf ?? oneOf ?? allOf) : undefined;
    const name = $ref.slice("#/$defs/".length);
    const { $defs = {} } = this.root;
    const target = $ref === "#" ? this.root : ($defs[name] ?? $defs[decodeURIComponent(name)]);
    return target && [target];
  }
}

/** A library's pattern may be valid only without the `u` flag. */
function compile(pattern: string): RegExp {
  try {
    return new RegExp(pattern, "u");
  } catch {
    return new RegExp(pattern);
  }
}

/** The alternatives that a schema allows at one place, with references and unions resolved. */
export class Shape {
  /** The names of the allowed JSON types. */
  readonly types: ReadonlySet<string | undefined>;
  readonly literals: ReadonlySet<unknown>;
  /** Whether an alternative has no type, as for `unknown`. */
  readonly isUnknown: boolean;
  /** The strings that are restricted by at most a length and patterns. */
  readonly texts: readonly SchemaNode[];
  readonly separator: string | undefined;
  /** The number of leading items that have their own types, as in a tuple. */
  readonly leading: number;
  /** The properties that an alternative requires. */
  readonly required: ReadonlySet<string>;

  readonly #shapes: Shapes;
  readonly #lists: readonly SchemaNode[];
  readonly #objects: readonly SchemaNode[];
  readonly #properties = new Map<string, Shape | undefined>();
  readonly #hasPatterns: boolean;
  readonly #items: Shape[] = [];
  #rest: Shape | undefined;
  #members: readonly Shape[] | undefined;

  static of(schema: JsonSchema): Shape {
    return new Shapes(schema).of([schema]);
  }

  constructor(
    shapes: Shapes,
    readonly nodes: readonly SchemaNode[],
  ) {
    this.#shapes = shapes;
    const typed = (name: string): SchemaNode[] => nodes.filter(({ type }) => [type].flat().includes(name));
    this.#lists = typed("array");
    this.#objects = typed("object");
    this.types = new Set(nodes.flatMap(({ type }) => type));
    this.literals = new Set(nodes.flatMap(literalsOf));
    this.isUnknown = nodes.some(({ type, not }) => type === undefined && not === undefined);
    this.texts = typed("string").filter(
      (node) => literalsOf(node).length === 0 && (node.format ?? "password") === "password",
    );
    this.separator = this.#lists.map((node) => node["x-separator"]).find(Boolean);
    this.leading = Math.max(0, ...this.#lists.map(({ prefixItems }) => prefixItems?.length ?? 0));
    this.required = new Set(this.#objects.flatMap(({ required = [] }) => required));
    this.#hasPatterns = this.#objects.some(({ patternProperties }) => patternProperties);
    for (const { properties = {} } of this.#objects) {
      for (const name of Object.keys(properties)) this.#properties.set(name, undefined);
    }
  }

  /** One shape for each alternative that is an object. */
  get members(): readonly Shape[] {
    return (this.#members ??= this.#objects.map((node) => this.#shapes.of([node])));
  }

  /** Whether it allows an object, or a list of lists or objects. Only bracket keys can express those. */
  get isNested(): boolean {
    const items = Array.from({ length: this.leading + 1 }, (_, index) => this.item(index));
    return this.types.has("object") || items.some((item) => item.isContainer);
  }

  get isContainer(): boolean {
    return this.#objects.length > 0 || this.#lists.length > 0;
  }

  /** Whether only literal values are allowed. */
  get isTag(): boolean {
    return this.nodes.every((node) => literalsOf(node).length > 0);
  }

  /** The shape that allows what any of `members` does. */
  union(members: readonly Shape[]): Shape {
    return members.length === 1 ? members[0]! : this.#shapes.of(members.flatMap(({ nodes }) => nodes));
  }

  /** Whether a property has this name. Index signatures do not count. */
  declares(name: string): boolean {
    return this.#properties.has(name);
  }

  /** Returns `undefined` if neither a property nor an index signature covers the name. */
  property(name: string): Shape | undefined {
    let shape = this.#properties.get(name);
    if (shape) return shape;
    if (this.declares(name)) this.#properties.set(name, (shape = this.#lookUp(name)));
    else shape = this.#hasPatterns ? this.#lookUp(name) : (this.#rest ??= this.#lookUp(name));
    return shape.nodes.length > 0 ? shape : undefined;
  }

  item(index: number): Shape {
    return (this.#items[Math.min(index, this.leading)] ??= this.#shapes.of(
      this.#lists.map(({ prefixItems, items }) => prefixItems?.[index] ?? items),
    ));
  }

  /** Whether one of `texts` accepts this text. */
  takesText(text: string): boolean {
    const fits = ({ minLength = 0, maxLength = Infinity, pattern, allOf = [] }: SchemaNode): boolean => {
      const length = minLength > 0 || text.length > maxLength ? [...text].length : 0;
      if (length < minLength || length > maxLength) return false;
      return (pattern === undefined || this.#shapes.matches(pattern, text)) && allOf.every(fits);
    };
    return this.texts.some(fits);
  }

  #lookUp(name: string): Shape {
    return this.#shapes.of(
      this.#objects.map(({ properties = {}, patternProperties = {}, additionalProperties }) => {
        if (Object.hasOwn(properties, name)) return properties[name];
        const found = Object.entries(patternProperties).find(([keys]) => this.#shapes.matches(keys, name));
        return found ? found[1] : additionalProperties;
      }),
    );
  }
}

function literalsOf(node: SchemaNode): readonly unknown[] {
  return node.enum ?? (node.const === undefined ? [] : [node.const]);
}
