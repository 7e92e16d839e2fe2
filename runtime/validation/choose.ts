// Selects the matching member of a union that has no discriminant.
import { Faults } from "./faults.js";

/** Returns a validated copy of `input`, or its `Faults`. `depth` is the number of enclosing objects and arrays. */
export type Check = (input: unknown, depth: number) => unknown;

/**
 * Each member of an outer union checks the same values again, so without a cache nested unions would take
 * exponential time. Checks are synchronous, and the cache lasts only until the outermost union is resolved.
 */
let isChoosing = false;
let choices: Map<readonly Check[], Map<unknown, unknown>> | undefined;
let losses: Map<object, number> | undefined;

/** The result of the member that drops the least of `input`. If none matches, the shortest list of errors. */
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
  let closest: Faults | undefined;
  let chosen: unknown;
  let least = Infinity;
  for (const check of members) {
    const result = check(input, depth);
    if (result instanceof Faults) {
      if (!closest || result.count < closest.count) closest = result;
      continue;
    }
    const loss = lossOf(input, result);
    if (loss === 0) return result;
    if (loss < least) [chosen, least] = [result, loss];
  }
  return least === Infinity ? closest : chosen;
}

/** Scores how much of `input` the copy dropped. One dropped property outweighs any losses inside kept ones. */
function lossOf(input: unknown, copy: unknown): number {
  if (input === copy || !hasParts(input) || !hasParts(copy)) return 0;
  const known = losses?.get(copy);
  if (known !== undefined) return known;
  let dropped = 0;
  let inside = 0;
  for (const key of Object.keys(input)) {
    if (Object.hasOwn(copy, key)) inside += lossOf(input[key], copy[key]);
    else dropped++;
  }
  const loss = dropped + inside / (inside + 1);
  if (choices) (losses ??= new Map()).set(copy, loss);
  return loss;
}

function hasParts(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}
