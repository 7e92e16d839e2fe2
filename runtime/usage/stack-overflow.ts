// Filter trees are traversed and compiled recursively, so the call stack size limits their depth.

/**
 * Runs `walk`, and replaces a stack overflow with an error that explains it. `walk` must not call user
 * handlers.
 */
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
