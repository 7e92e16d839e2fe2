// Selects the member of a union that the sender meant, where no discriminant names it.
import { Faults } from "./faults.js";
import { CONFLICT, isFilled, keepsMore, merge } from "./merge.js";

/** Returns a validated copy of `input`, or its `Faults`. `depth` is the number of enclosing objects and arrays. */
export type Check = (input: unknown, depth: number) => unknown;

/** The outcome of checking an input against one member. */
export interface Attempt {
  readonly input: unknown;
  readonly result: unknown;
}

/**
 * Each member of an outer union checks the same values again, so without a cache nested unions would take
 * exponential time. Checks are synchronous, and the cache lasts only until the outermost union is resolved.
 */
let isChoosing = false;
let choices: Map<readonly Check[], Map<unknown, unknown>> | undefined;
let losses: Map<object, number> | undefined;

/** Keeps the comparison of two error lists linear, however many errors `limits.validationErrors` allows. */
const MAX_COMPARED = 100;

/** The result, valid or not, of the members that account for the most of `input`. */
export function choose(input: unknown, members: readonly Check[], depth: number): unknown {
  if (!isChoosing) {
    isChoosing = true;
    try {
      return best(input, members, depth);
    } finally {
      isChoosing = false;
      choices = losses = undefined;
    }
  }
  choices ??= new Map();
  let made = choices.get(members);
  if (!made) {
    made = new Map();
    choices.set(members, made);
  }
  if (!made.has(input)) made.set(input, best(input, members, depth));
  return made.get(input);
}

function best(input: unknown, members: readonly Check[], depth: number): unknown {
  const results = new Array<unknown>(members.length);
  for (let index = 0; index < members.length; index++) {
    const result = members[index]!(input, depth);
    if (isComplete(input, result)) return result;
    results[index] = result;
  }
  const chosen = closest(results.map((result) => ({ input, result }))).result;
  return chosen instanceof Faults ? chosen : withOtherMembers(input, chosen, results);
}

/**
 * An input may be several members at once, as `{ email, phone }` is for `{ email?: string } | { phone?: string }`.
 * Adds their fields to the valid copy `chosen`, or returns the errors of a member that refuses only such fields.
 */
function withOtherMembers(input: unknown, chosen: unknown, results: readonly unknown[]): unknown {
  let kept = chosen;
  for (const result of results) {
    if (result instanceof Faults || !keepsMore(input, result, kept)) continue;
    const merged = keepsMore(input, kept, result) ? merge(kept, result) : result;
    if (merged !== CONFLICT) kept = merged;
  }
  return results.find((result) => result instanceof Faults && isAboutDropped(result, input, kept)) ?? kept;
}

/** Whether every error is in a filled field that `kept` lacks. */
function isAboutDropped({ message, parts }: Faults, input: unknown, kept: unknown): boolean {
  if (message !== undefined || !hasParts(input) || !hasParts(kept)) return false;
  return parts.every(([key, part]) =>
    Object.hasOwn(kept, key)
      ? isAboutDropped(part, input[key], kept[key])
      : Object.hasOwn(input, key) && isFilled(input[key]),
  );
}

/** Whether `result` is valid and drops nothing, so that no other member can do better. */
export function isComplete(input: unknown, result: unknown): boolean {
  return !(result instanceof Faults) && lossOf(input, result) === 0;
}

/**
 * The attempt that drops the least of its input, even if it is invalid: accepting another would discard what the
 * sender got wrong. A member is passed over if it refuses a tag that another accepts. Of those that drop as much, a
 * valid one comes first, then the one with the fewest missing properties, then the one with the fewest errors.
 */
export function closest(attempts: readonly Attempt[]): Attempt {
  const ranked = attempts
    .map(({ input, result }) => {
      const [loss, errors] = [lossOf(input, result), result instanceof Faults ? result.count : 0];
      return { input, result, loss, errors, missing: countMissing(input, result) };
    })
    .sort((a, b) => a.loss - b.loss || a.missing - b.missing || a.errors - b.errors);
  const isMeant = ({ result }: Attempt): boolean =>
    !(result instanceof Faults) || !attempts.some((other) => acceptsTag(other.result, result));
  return ranked.find(isMeant) ?? ranked[0]!;
}

function countMissing(input: unknown, result: unknown): number {
  if (!(result instanceof Faults) || !hasParts(input)) return 0;
  return result.parts.filter(([key]) => input[key] === undefined).length;
}

/** Whether `other` holds a valid value at a place where `faults` reports the wrong tag. */
function acceptsTag(other: unknown, faults: Faults): boolean {
  if (other === undefined || other === faults) return false;
  if (faults.isTag) return !(other instanceof Faults);
  return faults.parts.slice(0, MAX_COMPARED).some(([key, part]) => acceptsTag(partOf(other, key), part));
}

/** The errors of a result's property or element, or else its value. */
function partOf(result: unknown, key: string | number): unknown {
  if (result instanceof Faults)
    return result.parts.find(([at]) => at === key)?.[1] ?? partOf(result.copy, key);
  return hasParts(result) && Object.hasOwn(result, key) ? result[key] : undefined;
}

/** Scores how much of `input` a result dropped. One dropped property outweighs any losses inside kept ones. */
function lossOf(input: unknown, result: unknown): number {
  if (input === result || !hasParts(input) || !hasParts(result)) return 0;
  const known = losses?.get(result);
  if (known !== undefined) return known;
  const faults = result instanceof Faults ? result : undefined;
  const copy = (faults ? (faults.copy ?? {}) : result) as Record<string, unknown>;
  const invalid = faults && new Map(faults.parts.map(([key, part]) => [String(key), part]));
  // At the error limit, an array's remaining items are copied unchecked, so nothing in them is accounted for.
  const lastChecked =
    faults?.isFull && Array.isArray(input) ? Number(faults.parts.at(-1)?.[0] ?? Infinity) : Infinity;
  let dropped = 0;
  let inside = 0;
  for (const key of Object.keys(input)) {
    const value = input[key];
    // The usual case, which needs no further look-up: a scalar that a valid copy kept.
    if (!faults && value !== undefined && value === copy[key]) continue;
    const errors = invalid?.get(key);
    // Many clients send the fields of the other members as null or blank, which is no reason to pick one of those.
    if (!Object.hasOwn(copy, key) || (errors && (value === null || value === ""))) dropped++;
    else if (faults && Number(key) > lastChecked) inside += lossOf(value, {});
    else inside += lossOf(value, errors ?? copy[key]);
  }
  const loss = dropped + inside / (inside + 1);
  if (choices) (losses ??= new Map()).set(result, loss);
  return loss;
}

function hasParts(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}
