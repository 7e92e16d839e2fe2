// Picks among the members of a union that no tag tells apart.
import { Faults } from "./faults.js";

/** Gives a clean copy of `input`, or its `Faults`. `depth` counts the objects and arrays around it. */
export type Check = (input: unknown, depth: number) => unknown;

/**
 * Each member of an outer union checks the same parts again, so nested unions would take exponential time.
 * Checks are synchronous, and what is remembered lasts only until the outermost choice is made.
 */
let isChoosing = false;
let choices: Map<readonly Check[], Map<unknown, unknown>> | undefined;
let losses: Map<object, number> | undefined;

/** The result of the member that drops the least of `input`, or else the faults of the one that has fewest. */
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

/** A property that is dropped whole counts for more than any number of those inside one that is kept. */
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
