// Converts the fields of a query or a form to the value that a type declares, following the type's JSON Schema.
// What does not convert is passed on, for the validator to reject.
import { BracketError, Branch, isBlank, nest, toPlain, type Fields } from "./brackets.js";
import { closest, isComplete, type Attempt, type Check } from "./choose.js";
import { put } from "./contract.js";
import { add, fault, Faults } from "./faults.js";
import type { Shape } from "./shape.js";
import { isCheckboxPair, parseBoolean, parseCheckbox, toScalar, type ParseBoolean } from "./text.js";

const SCALAR_TYPES = ["string", "number", "integer", "boolean"];

/** The indexes that were sent, for the lists in which gaps were closed. */
const sentIndexes = new WeakMap<object, readonly number[]>();

/** Converts `fields` and checks the result. Returns the validated value or its `Faults`. */
export function checkFields(shape: Shape, fields: Fields, check: Check): unknown {
  try {
    const nested = nest(fields, (name, key) => nests(shape, fields, name, key));
    const { input, result } = checkMembers(shape, nested, check);
    if (result instanceof Faults) restoreIndexes(result, input);
    return result;
  } catch (error) {
    if (error instanceof BracketError) return add(undefined, error.field, fault(error.message));
    throw error;
  }
}

/** Converts the text of a header, a cookie or a path parameter. */
export function convertText(shape: Shape, text: unknown): unknown {
  return convert(shape, text, true, parseBoolean);
}

/** Whether the brackets in `key` are structure. Otherwise they are part of a literal name. */
function nests(shape: Shape, fields: Fields, name: string, key: string): boolean {
  const property = shape.property(name);
  if (!property || shape.declares(key)) return false;
  if (!shape.declares(name)) return property.isNested;
  // Brackets after a scalar's name are an error, unless an index signature takes them or the scalar was also sent.
  return property.isContainer || (!shape.property(key) && !Object.hasOwn(fields, name));
}

/** The members of a union may give one field different types, so the text is converted for each in turn. */
function checkMembers(shape: Shape, fields: Fields, check: Check): Attempt {
  if (shape.members.length === 1) {
    const input = toObject(shape, fields);
    return { input, result: check(input, 0) };
  }
  const attempts: Attempt[] = [];
  for (const member of rankMembers(shape, fields).flat()) {
    const input = toObject(member, fields, shape);
    const attempt = { input, result: check(input, 0) };
    if (isComplete(input, attempt.result)) return attempt;
    attempts.push(attempt);
  }
  return closest(attempts);
}

/**
 * Groups the members of a union, most likely first: by the filled fields that they do not declare, and then by the
 * required fields that were not sent. Members whose tags do not match are left out, unless none matches.
 */
function rankMembers(shape: Shape, fields: Fields): Shape[][] {
  const filled = Object.keys(fields).filter((key) => !isBlank(fields[key]));
  const fitsTags = (member: Shape): boolean =>
    filled.every((key) => {
      const property = member.property(key);
      if (!property?.isTag || !shape.members.some((other) => other !== member && other.property(key)))
        return true;
      return property.literals.has(convert(property, fields[key], true, parseCheckbox));
    });
  const tagged = shape.members.filter(fitsTags);
  const groups = new Map<number, Shape[]>();
  for (const member of tagged.length > 0 ? tagged : shape.members) {
    const undeclared = filled.filter((key) => !member.property(key)).length;
    const missing = [...member.required].filter((key) => !Object.hasOwn(fields, key)).length;
    const rank = undeclared + missing / (missing + 1);
    groups.set(rank, [...(groups.get(rank) ?? []), member]);
  }
  return [...groups].sort(([a], [b]) => a - b).map(([, members]) => members);
}

/**
 * Here and below, `union` is what all members of the enclosing unions allow at this place. Filled fields that only
 * other members declare are kept, so that the validator sees all that was sent.
 */
function toObject(shape: Shape, fields: Fields, union?: Shape): Fields {
  const object: Fields = {};
  for (const key of Object.keys(fields)) {
    const sent = fields[key];
    const all = union?.property(key);
    const property = shape.property(key) ?? (all && !isBlank(sent) ? all : undefined);
    const value = property && convertField(property, sent, shape.required.has(key), all);
    if (value !== undefined) put(object, key, value);
  }
  return object;
}

function convertField(shape: Shape, sent: unknown, isRequired: boolean, union?: Shape): unknown {
  const value = convert(shape, sent, isRequired, parseCheckbox, union);
  // A required string that was left blank is better reported as too short than as missing.
  return value === undefined && isRequired && sent === "" && shape.texts.length > 0 ? sent : value;
}

function convert(
  shape: Shape,
  sent: unknown,
  isRequired: boolean,
  toBoolean: ParseBoolean,
  union?: Shape,
): unknown {
  if (sent instanceof Branch) return convertBranch(shape, sent, isRequired, union);
  const takesList = shape.types.has("array");
  if (Array.isArray(sent)) {
    if (takesList) return toList(shape, [], sent, toBoolean);
    return shape.types.has("boolean") && isCheckboxPair(sent) ? true : sent;
  }
  const value = typeof sent === "string" ? toScalar(shape, sent, isRequired, toBoolean) : sent;
  return takesList && !isScalar(shape, sent, value) ? toList(shape, [], [sent], toBoolean) : value;
}

/** Whether a single value stays a scalar, where the type also allows a list. */
function isScalar(shape: Shape, sent: unknown, value: unknown): boolean {
  if (!SCALAR_TYPES.some((type) => shape.types.has(type))) return false;
  if (typeof sent !== "string" || sent === "" || shape.literals.has(value)) return true;
  if (shape.separator !== undefined && sent.includes(shape.separator)) return false;
  const type = Number.isInteger(value) && shape.types.has("integer") ? "integer" : typeof value;
  return shape.nodes.some((node) => node.type === type && !node.enum && node.const === undefined);
}

function convertBranch(shape: Shape, branch: Branch, isRequired: boolean, union?: Shape): unknown {
  if (shape.types.has("array") && branch.isIndexed) {
    return toList(shape, branch.items(), branch.values, parseCheckbox, union);
  }
  if (!shape.types.has("object") || branch.children.size === 0) return toPlain(branch);
  if (branch.isBlank && (!isRequired || shape.types.has("null"))) return isRequired ? null : undefined;
  const fields = branch.fields();
  if (shape.members.length === 1) return toObject(shape, fields, union);
  // Only the whole value can be checked, so a nested union is converted once, for its most likely members.
  return toObject(shape.union(rankMembers(shape, fields)[0]!), fields, union ?? shape);
}

/** Indexed items come first. Gaps and blank items are closed up, except in a tuple, where position has meaning. */
function toList(
  shape: Shape,
  indexed: readonly [number, Branch][],
  values: readonly unknown[],
  toBoolean: ParseBoolean,
  union?: Shape,
): unknown[] {
  const { separator, leading } = shape;
  const list: unknown[] = [];
  const indexes: number[] = [];
  let next = 0;
  const push = (index: number, sent: unknown): void => {
    next = index + 1;
    const item = convert(shape.item(index), sent, true, toBoolean, union?.item(index));
    if (item === undefined && leading === 0) return;
    while (list.length < Math.min(index, leading)) indexes.push(list.push(undefined) - 1);
    list.push(item);
    indexes.push(index);
  };
  for (const [index, item] of indexed) push(index, item.simplest());
  for (const value of values) {
    if (separator === undefined || typeof value !== "string") push(next, value);
    else if (value !== "") for (const text of value.split(separator)) push(next, text.trim());
  }
  if (next !== list.length) sentIndexes.set(list, indexes);
  return list;
}

/** Makes errors point to the indexes that the client used. */
function restoreIndexes({ parts }: Faults, input: unknown): void {
  if (typeof input !== "object" || input === null) return;
  const indexes = sentIndexes.get(input);
  for (const part of parts) {
    restoreIndexes(part[1], (input as Fields)[part[0]]);
    part[0] = indexes?.[part[0] as number] ?? part[0];
  }
}
