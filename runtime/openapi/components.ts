// Collects the named types of many schemas under `components.schemas`. Equal types share one entry, and different
// types with the same name get separate entries.
import type { JsonSchema } from "../tree/metadata.js";
import { componentName, isAscii } from "./component-name.js";
import { withDiscriminator } from "./discriminator.js";

/** The named schemas that a schema's references point to. */
export type Defs = Readonly<Record<string, JsonSchema>>;

const DATA_KEYWORDS = new Set(["const", "default", "enum", "example", "examples"]);
const NAMING_KEYWORDS = new Set(["properties", "patternProperties", "dependentSchemas"]);
const DEFINITION = /^#\/\$defs\/([^/]+)(.*)$/;

function mapValues(object: object, change: (value: unknown, key: string) => unknown): JsonSchema {
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
}

/**
 * Copies `schema`, transforming each reference. Data values such as examples are left unchanged. `prepare` may
 * first extend each subschema.
 */
export function mapReferences(
  schema: JsonSchema,
  change: (reference: string) => string,
  prepare = (each: JsonSchema): JsonSchema => each,
): JsonSchema {
  function visit(node: unknown): unknown {
    if (typeof node !== "object" || node === null) return node;
    if (Array.isArray(node)) return node.map(visit);
    return mapValues(prepare(node as JsonSchema), (value, keyword) => {
      if (keyword === "$ref" && typeof value === "string") return change(value);
      if (typeof value !== "object" || value === null || DATA_KEYWORDS.has(keyword)) return value;
      if (keyword === "mapping") return mapValues(value, (reference) => change(String(reference)));
      return NAMING_KEYWORDS.has(keyword) ? mapValues(value, visit) : visit(value);
    });
  }
  return visit(schema) as JsonSchema;
}

/** The key in `defs` that a reference names, and the rest of its pointer. */
export function definitionOf(reference: string, defs: Defs): [key: string, rest: string] | undefined {
  const [, token, rest = ""] = DEFINITION.exec(reference) ?? [];
  if (token === undefined) return undefined;
  const raw = token.replaceAll("~1", "/").replaceAll("~0", "~");
  const key = Object.hasOwn(defs, raw) ? raw : decodeURIComponent(raw);
  return Object.hasOwn(defs, key) ? [key, rest] : undefined;
}

/** A definition, as a number that stands for its text and the keys that it references. */
interface Outline {
  readonly id: number;
  readonly targets: readonly string[];
}

/** Compares types. Each definition is printed once, since a library's types can all reference each other. */
class Signatures {
  readonly #ids = new Map<string, number>();
  readonly #outlines = new Map<Defs, Map<string, Outline>>();

  /** A string that is equal for two types exactly when they, and all the types they reference, are identical. */
  of(key: string, defs: Defs): string {
    const order = new Map([[key, 0]]);
    const numbers: number[] = [];
    for (const next of order.keys()) {
      const { id, targets } = this.#outlineOf(next, defs);
      numbers.push(id);
      for (const target of targets) {
        if (!order.has(target)) order.set(target, order.size);
        numbers.push(order.get(target)!);
      }
    }
    return `${numbers.join()} ${key}`;
  }

  #outlineOf(key: string, defs: Defs): Outline {
    const outlines = entryOf(this.#outlines, defs, () => new Map<string, Outline>());
    return entryOf(outlines, key, () => {
      const targets = new Map<string, number>();
      const numbered = mapReferences(defs[key]!, (reference) => {
        const [target, rest] = definitionOf(reference, defs) ?? [];
        return target === undefined ? reference : `${entryOf(targets, target, () => targets.size)}${rest}`;
      });
      const text = JSON.stringify([targets.size, numbered]);
      return { id: entryOf(this.#ids, text, () => this.#ids.size), targets: [...targets.keys()] };
    });
  }
}

function entryOf<K, V>(map: Map<K, V>, key: K, make: () => V): V {
  if (!map.has(key)) map.set(key, make());
  return map.get(key)!;
}

export class Components {
  readonly #names = new Map<string, string>();
  readonly #schemas = new Map<string, JsonSchema>();
  readonly #signatures = new Signatures();
  readonly #namesByKey = new Map<Defs, Map<string, string>>();
  /** Named components that have no schema yet. A queue keeps a long chain of types off the stack. */
  readonly #pending: [name: string, key: string, defs: Defs][] = [];
  #outputs: ReadonlySet<string> = new Set();

  /** After this call, a type that differs from an earlier one with the same name is called `NameInput`. */
  startInputs(): void {
    this.#outputs = new Set(this.#schemas.keys());
  }

  /** Registers the types that `schema` uses, and returns it with its references pointing to components. */
  adopt(schema: JsonSchema, defs: Defs = {}): JsonSchema {
    const adopted = this.#rename(schema, defs);
    for (const [name, key, within] of this.#pending) {
      const component = this.#rename(within[key]!, within);
      this.#schemas.set(name, isAscii(key) ? component : { title: key, ...component });
    }
    this.#pending.length = 0;
    return adopted;
  }

  #rename(schema: JsonSchema, defs: Defs): JsonSchema {
    const names = entryOf(this.#namesByKey, defs, () => new Map<string, string>());
    const nameOf = (key: string): string => entryOf(names, key, () => this.#nameOf(key, defs));
    const rename = (reference: string): string => {
      const found = definitionOf(reference, defs);
      return found ? `#/components/schemas/${nameOf(found[0])}${found[1]}` : reference;
    };
    const lookUp = (reference: string): JsonSchema | undefined => {
      const found = definitionOf(reference, defs);
      return found?.[1] === "" ? defs[found[0]] : undefined;
    };
    return mapReferences(schema, rename, (each) => withDiscriminator(each, lookUp));
  }

  /** The components, sorted by name in a locale-independent order. */
  get schemas(): Record<string, JsonSchema> {
    return Object.fromEntries([...this.#schemas].sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  #nameOf(key: string, defs: Defs): string {
    const signature = this.#signatures.of(key, defs);
    const known = this.#names.get(signature);
    if (known !== undefined) return known;

    const clean = componentName(key);
    const base = this.#outputs.has(clean) ? `${clean}Input` : clean;
    let name = base;
    for (let count = 2; this.#schemas.has(name); count++) name = `${base}${count}`;
    // Reserve the name first, in case the type is recursive.
    this.#names.set(signature, name);
    this.#schemas.set(name, {});
    this.#pending.push([name, key, defs]);
    return name;
  }
}
