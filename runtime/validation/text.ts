// Converts the text of a query, form, header or path to the JSON values that a type declares, following the type's
// JSON Schema. Text that does not convert is left unchanged, for the validator to reject.
import type { JsonSchema } from "../tree/metadata.js";
import { parseDecimal } from "../values/decimal.js";
import { put } from "./contract.js";

export type Convert = (input: unknown) => unknown;

/** The JSON Schema keywords that conversion uses, out of those that the plugin emits. */
interface Node {
  readonly $ref?: string;
  readonly $defs?: Readonly<Record<string, Node>>;
  readonly anyOf?: readonly Node[];
  readonly oneOf?: readonly Node[];
  readonly type?: string | readonly string[];
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly format?: string;
  readonly prefixItems?: readonly Node[];
  readonly items?: Node | false;
  readonly properties?: Readonly<Record<string, Node>>;
  readonly patternProperties?: Readonly<Record<string, Node>>;
  readonly additionalProperties?: Node;
  readonly required?: readonly string[];
}

const BOOLEANS = new Map([
  ["true", true],
  ["on", true],
  ["false", false],
]);

function alternatives(node: Node, root: Node): readonly Node[] {
  const target = node.$ref === undefined ? undefined : root.$defs?.[node.$ref.slice("#/$defs/".length)];
  const members = target ? [target] : (node.anyOf ?? node.oneOf);
  return members ? members.flatMap((member) => alternatives(member, root)) : [node];
}

function allows(nodes: readonly Node[], ...types: string[]): boolean {
  return nodes.some(({ type }) => [type].flat().some((each) => each !== undefined && types.includes(each)));
}

/** Converts one scalar. Empty text counts as no value, unless the type allows the empty string. */
function scalar(nodes: readonly Node[], isRequired: boolean): Convert {
  const literals = new Set(nodes.flatMap((node) => node.enum ?? [node.const]));
  const isAnyText = nodes.some(
    (node) =>
      node.type === undefined ||
      (node.type === "string" &&
        !node.enum &&
        node.const === undefined &&
        (node.format ?? "password") === "password"),
  );
  const [isNumber, isBoolean, isNull] = [
    allows(nodes, "number", "integer"),
    allows(nodes, "boolean"),
    allows(nodes, "null"),
  ];
  return (text) => {
    if (typeof text !== "string" || isAnyText || literals.has(text)) return text;
    if (text === "") return isNull && isRequired ? null : undefined;
    if (isNull && text === "null") return null;
    return (
      (isNumber ? parseDecimal(text) : undefined) ?? (isBoolean ? BOOLEANS.get(text) : undefined) ?? text
    );
  };
}

/** Returns `undefined` if the field's type cannot be represented as text. */
function field(node: Node, root: Node, isRequired: boolean): Convert | undefined {
  const nodes = alternatives(node, root);
  const lists = nodes.filter(({ type }) => type === "array");
  const itemsAt = (index: number): readonly Node[] =>
    lists.flatMap(({ prefixItems, items }) => {
      const item = prefixItems?.[index] ?? items;
      return item ? alternatives(item, root) : [];
    });
  const fixed = Math.max(0, ...lists.map(({ prefixItems }) => prefixItems?.length ?? 0));
  const uses = Array.from({ length: fixed + 1 }, (_, index) => itemsAt(index));
  if (allows(nodes, "object") || allows(uses.flat(), "object", "array")) return undefined;

  const one = scalar(nodes, isRequired);
  if (lists.length === 0) return one;
  const items = uses.map((use) => scalar(use, true));
  const takesOne = allows(nodes, "string", "number", "integer", "boolean");
  return (input) => {
    if (takesOne && !Array.isArray(input)) return one(input);
    const list = [input].flat().map((text, index) => items[Math.min(index, fixed)]?.(text));
    return fixed > 0 ? list : list.filter((item) => item !== undefined);
  };
}

function fields(node: Node, root: Node): Convert | undefined {
  if (node.type !== "object") return undefined;
  const { properties = {}, patternProperties = {}, additionalProperties, required = [] } = node;
  const named = new Map(
    Object.entries(properties).map(([name, each]) => [name, field(each, root, required.includes(name))]),
  );
  const others = [
    ...Object.entries(patternProperties),
    ...(additionalProperties ? [["", additionalProperties] as const] : []),
  ].map(([source, each]) => ({ keys: new RegExp(source, "u"), convert: field(each, root, false) }));
  if ([...named.values(), ...others.map(({ convert }) => convert)].includes(undefined)) return undefined;

  return (input) => {
    const texts = input as Record<string, unknown>;
    const values: Record<string, unknown> = {};
    for (const key of Object.keys(texts)) {
      const convert = named.get(key) ?? others.find(({ keys }) => keys.test(key))?.convert;
      const value = convert?.(texts[key]);
      if (value !== undefined) put(values, key, value);
    }
    return values;
  };
}

/** Converters for an object of text fields, one for each member of the type. `undefined` if the type is not flat. */
export function fieldConversions(schema: JsonSchema): Convert[] | undefined {
  const conversions = alternatives(schema, schema).map((node) => fields(node, schema));
  return conversions.every((convert) => convert !== undefined) ? conversions : undefined;
}

/** The converter for a single text value. `undefined` if the type contains objects. */
export function textConversion(schema: JsonSchema): Convert | undefined {
  return field(schema, schema, true);
}
