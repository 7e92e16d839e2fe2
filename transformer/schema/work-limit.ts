// Bounds the work of following a type's syntax. Generic aliases form a programming language, so some never end.

/** For one position in a type, such as a property. */
const MAX_STEPS = 100_000;
const MAX_NESTING = 300;

export class WorkLimitError extends Error {}

let steps = 0;
let nesting = 0;

/** Runs `read` with a new allowance of steps. */
export function withAllowance<T>(read: () => T): T {
  const outer = steps;
  steps = 0;
  try {
    return read();
  } finally {
    steps = outer;
  }
}

/** Runs one step. Throws at the limit: carrying on without the syntax would lose its constraints. */
export function step<T>(run: () => T): T {
  if (++steps > MAX_STEPS || nesting >= MAX_NESTING) throw new WorkLimitError();
  nesting++;
  try {
    return run();
  } finally {
    nesting--;
  }
}
