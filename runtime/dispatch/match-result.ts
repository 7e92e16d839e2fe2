import type { PathPart } from "../tree/template.js";
import type { Layer } from "../tree/tree.js";

/** The result of matching the path and method against a node and everything joined after it with `and`. */
export interface MatchResult {
  /** Whether the request may get an answer from here. */
  readonly viable: boolean;
  /** The methods of the alternatives whose path matches, or `undefined` if none does. */
  readonly methods: readonly string[] | "all" | undefined;
  /** Whether a parameter was given a segment that it could not parse. */
  readonly misparsed: boolean;
  /** The remaining path filters of the best alternative: the first viable one, or else the first whose path matches. */
  readonly route: readonly PathPart[] | undefined;
  /** The observing wrappers, outermost first, of the alternative whose rejection is used if none is viable. */
  readonly observers: readonly Layer[];
}

export const CLEAR: MatchResult = {
  viable: true,
  methods: "all",
  misparsed: false,
  route: [],
  observers: [],
};
export const NO_PATH: MatchResult = { ...CLEAR, viable: false, methods: undefined, route: undefined };
export const MISPARSED: MatchResult = { ...NO_PATH, misparsed: true };

/** Prepends a path filter that matches. */
export function through(part: PathPart, match: MatchResult): MatchResult {
  return match.route ? { ...match, route: [part, ...match.route] } : match;
}

/** Prepends a method filter that accepts `names`. */
export function restrict(match: MatchResult, names: readonly string[], method: string): MatchResult {
  const { viable, methods } = match;
  return {
    ...match,
    viable: viable && names.includes(method),
    methods: methods === "all" ? names : methods?.filter((name) => names.includes(name)),
  };
}

/** Whether some alternative matches both the path and `method`. */
export function serves({ methods }: MatchResult, method: string): boolean {
  return methods === "all" || methods?.includes(method) === true;
}

export function either(a: MatchResult, b: MatchResult): MatchResult {
  const all = a.methods === "all" || b.methods === "all";
  const some = a.methods && b.methods ? [...new Set([...a.methods, ...b.methods])] : (a.methods ?? b.methods);
  const lead = Number(b.methods !== undefined) - Number(a.methods !== undefined);
  return {
    viable: a.viable || b.viable,
    methods: all ? "all" : some,
    misparsed: a.misparsed || b.misparsed,
    route: (a.viable === b.viable ? lead > 0 : b.viable) ? b.route : a.route,
    observers: lead > 0 || (lead === 0 && a.observers.length === 0) ? b.observers : a.observers,
  };
}
