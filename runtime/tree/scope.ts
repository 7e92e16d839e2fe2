// What a filter can set for those after it, and for the reply.
import type { Exchange } from "./exchange.js";
import type { Limits } from "../request/limits.js";
import type { Reply } from "../reply/reply.js";
import type { Incoming } from "../request/request.js";
import type { PathPart } from "./template.js";

/** Changes an answer. It does not see the error reply for a rejection or a throw. */
export type Edit = (reply: Reply, request: Incoming) => Reply | Promise<Reply>;

/** Sees, and may change, the reply that is really sent, after every edit and also for an error. */
export type Observer = (reply: Reply, exchange: Exchange) => Reply;

/** The time limit of a `timeout` wrapper. */
export interface Deadline {
  readonly expired: boolean;
  /** Aborts when it expires or the client leaves. */
  readonly signal: AbortSignal;
}

/** Immutable, so that an alternative's settings end with it. After a rejection, it is the winner's. */
export interface Scope {
  /** Those of the server. No filter changes them. */
  readonly limits: Limits;
  /** `limits.bodySize`, until `body.limit` sets another. */
  readonly bodyLimit: number;
  /** In the order to apply them: the innermost wrapper's first. */
  readonly edits: readonly Edit[];
  /** The innermost wrapper's first. */
  readonly observers: readonly Observer[];
  /** The path filters of the route at hand, one for each segment. Kept only where a wrapper observes. */
  readonly route: readonly PathPart[] | undefined;
  readonly deadline: Deadline | undefined;
  /** What `ext.set` has stored, by key. */
  readonly extensions: ReadonlyMap<object, unknown> | undefined;
}

/** What all the requests of a server start from. */
export function initialScope(limits: Limits): Scope {
  return {
    limits,
    bodyLimit: limits.bodySize,
    edits: [],
    observers: [],
    route: undefined,
    deadline: undefined,
    extensions: undefined,
  };
}

/** Goes back to `start` after a filter failed in `failed`. Its observers stay, to see what is sent instead. */
export function unwind(start: Scope, failed: Scope): Scope {
  const { observers, route } = failed;
  return observers === start.observers && route === start.route ? start : { ...start, observers, route };
}
