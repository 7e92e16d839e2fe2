// Reading and planning a filter recurse, so the size of the call stack limits how deeply it may be nested.

/** Runs `walk`, which calls none of the user's handlers, and names the cause if the stack overflows. */
export function explainOverflow<T>(walk: () => T): T {
  try {
    return walk();
  } catch (error) {
    if (!(error instanceof RangeError) || !error.message.includes("call stack size")) throw error;
    throw new RangeError(
      "The filter is nested too deeply for the call stack. Each map, fallback, wrapper and the like is a " +
        "level, and so is each path or method filter along one route. Join many routes with | or or(...), " +
        "which have no limit, and call many functions from one handler.",
      { cause: error },
    );
  }
}
