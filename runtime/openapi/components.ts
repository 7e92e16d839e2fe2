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

/** A string that is equal for two types exactly when they, and all the types they reference, are identical. */
function signatureOf(key: string, defs: Defs): string {
  const order = new Map([[key, 0]]);
  const bodies: JsonSchema[] = [];
  for (const next of order.keys()) {
    const numbered = mapReferences(defs[next]!, (reference) => {
      const [target, rest] = definitionOf(reference, defs) ?? [];
      if (target === undefined) return reference;
      if (!order.has(target)) order.set(target, order.size);
      return `${order.get(target)}${rest}`;
    });
    bodies.push(numbered);
  }
  return JSON.stringify([key, bodies]);
}

export class Components {
  readonly #names = new Map<string, string>();
  readonly #schemas = new Map<string, JsonSchema>();
  #outputs: ReadonlySet<string> = new Set();

  /** After this call, a type that differs from an earlier one with the same name is called `NameInput`. */
  startInputs(): void {
    this.#outputs = new Set(this.#schemas.keys());
  }

  /** Registers the types that `schema` uses, and returns it with its references pointing to components. */
  adopt(schema: JsonSchema, defs: Defs = {}): JsonSchema {
    const rename = (reference: string): string => {
      const found = definitionOf(reference, defs);
      return found ? `#/components/schemas/${this.#nameOf(found[0], defs)}${found[1]}` : reference;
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
    const signature = signatureOf(key, defs);
    const known = this.#names.get(signature);
    if (known !== undefined) return known;

    const clean = componentName(key);
    const base = this.#outputs.has(clean) ? `${clean}Input` : clean;
    let name = base;
    for (let count = 2; this.#schemas.has(name); count++) name = `${base}${count}`;
    // Reserve the name first, in case the type is recursive.
    this.#names.set(signature, name);
    this.#schemas.set(name, {});
    const schema = this.adopt(defs[key]!, defs);
    this.#schemas.set(name, isAscii(key) ? schema : { title: key, ...schema });
    return name;
  }
}
