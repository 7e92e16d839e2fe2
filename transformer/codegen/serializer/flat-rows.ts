// Prints the fast paths for objects that hold only scalars. Each falls through to the general code in print.ts.
import { member as access, quote } from "../literal";
import { isScalar, kindsOf, type PropertyShape, type Shape } from "./shape";

const MAX_FLAT_PROPERTIES = 16;

/**
 * The usual row has only scalars, all present and with nothing to escape. It is written by one expression, in which
 * the punctuation between two values is one string. Any other value goes on to the general code.
 */
export function flatObject(properties: readonly PropertyShape[]): string[] {
  if (properties.length < 2 || properties.length > MAX_FLAT_PROPERTIES) return [];
  const tests: string[] = [];
  const parts: string[] = [];
  let before = "{";
  for (const [index, { name, shape, isOwnOnly }] of properties.entries()) {
    const kind = ["string", "number", "boolean"].find((each) => kindsOf(shape).has(each));
    if (!kind || isOwnOnly) return [];
    const item = `item${index + 1}`;
    const label = `${before}${JSON.stringify(name)}:`;
    const after = index === properties.length - 1 ? "}" : ",";
    tests.push(`typeof ${item} === "${kind}"`);
    if (kind === "string") tests.push(`isClean(${item})`);
    if (kind === "number") tests.push(`${item} - ${item} === 0`);
    if (kind === "boolean")
      parts.push(`(${item} ? ${quote(`${label}true${after}`)} : ${quote(`${label}false${after}`)})`);
    else parts.push(quote(kind === "string" ? `${label}"` : label), item);
    before = kind === "boolean" ? "" : kind === "string" ? `"${after}` : after;
  }
  const reads = properties.map(({ name }, index) => `item${index + 1} = ${access("value", name)}`);
  return [
    `const ${reads.join(", ")};`,
    `if (${tests.join(" && ")}) {`,
    `return ${[...parts, ...(before ? [quote(before)] : [])].join(" + ")};`,
    "}",
  ];
}

/** In an object literal, an index would move to the front, and `__proto__` would set the prototype. */
const UNFIT_NAME = /^(?:\d+|__proto__)$/;

/** For a list of `row`: copies the declared properties, and leaves the text to `JSON.stringify` where that is faster. */
export function projectedRows(row: Shape): string[] {
  const [member, other] = row.members;
  if (row.open || other || member?.kind !== "object" || member.indexes.length > 0) return [];
  const { properties } = member;
  const isFlat = properties.every(
    ({ name, shape, isOwnOnly }) => isScalar(shape) && !isOwnOnly && !UNFIT_NAME.test(name),
  );
  // A row with nothing to write may be a Map, which the general code refuses.
  const required = properties.findIndex(({ optional }) => !optional);
  if (!isFlat || required < 0) return [];
  const items = properties.map((_, index) => `item${index + 1}`);
  const reads = properties.map(({ name }, index) => `${items[index]} = ${access("row", name)}`);
  const copies = properties.map(({ name }, index) => `${quote(name)}: ${items[index]}`);
  return [
    "if (stringifyRows && value.length > 2) {",
    "const rows = [];",
    "for (let at = 0; at < value.length; at++) {",
    "const row = value[at];",
    'if (typeof row !== "object" || row === null || isArray(row) || typeof row.toJSON === "function") break;',
    `const ${reads.join(", ")};`,
    `if (${items[required]} === void 0 || !(${items.map((item) => `isBare(${item})`).join(" && ")})) break;`,
    `rows.push({ ${copies.join(", ")} });`,
    "}",
    "if (rows.length === value.length) return stringifyRows(rows);",
    "}",
  ];
}
