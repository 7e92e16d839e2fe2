import type { PathPart } from "../tree/template.js";
import type { Layer } from "../tree/tree.js";

/** What lies ahead from a place, through everything and-ed after it. */
export interface Outlook {
  /** Whether the request may get an answer this way. */
  readonly viable: boolean;
  /** The methods of the ways whose path matches, or `undefined` where none does. */
  readonly methods: readonly string[] | "all" | undefined;
  /** Whether a parameter was given a segment that it could not parse. */
  readonly misparsed: boolean;
  /** The path filters that lie ahead on the best way: the first that is viable, or else whose path matches. */
  readonly route: readonly PathPart[] | undefined;
  /** The observing wrappers, outermost first, of the way that would speak for all if none were viable. */
  readonly observers: readonly Layer[];
}

export const CLEAR: Outlook = { viable: true, methods: "all", misparsed: false, route: [], observers: [] };
export const NO_PATH: Outlook = { ...CLEAR, viable: false, methods: undefined, route: undefined };
export const MISPARSED: Outlook = { ...NO_PATH, misparsed: true };

/** The outlook from just before a path filter that matches. */
export function through(part: PathPart, outlook: Outlook): Outlook {
  return outlook.route ? { ...outlook, route: [part, ...outlook.route] } : outlook;
}

/** The outlook from just before a filter that takes the methods `names`. */
export function restrict(outlook: Outlook, names: readonly string[], method: string): Outlook {
  const { viable, methods } = outlook;
  return {
    ...outlook,
    viable: viable && names.includes(method),
    methods: methods === "all" ? names : methods?.filter((name) => names.includes(name)),
  };
}

/** Whether some way has both the path and `method`. */
export function serves({ methods }: Outlook, method: string): boolean {
  return methods === "all" || methods?.includes(method) === true;
}

export function either(a: Outlook, b: Outlook): Outlook {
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
