// The scope: settings that a filter passes to later filters and to the reply.
import type { Exchange } from "./exchange.js";
import type { Rejection } from "../errors/rejection.js";
import type { Limits } from "../request/limits.js";
import type { Reply } from "../reply/reply.js";
import type { Declared } from "../reply/serializer.js";
import type { Incoming, RunInContext } from "../request/request.js";
import type { PathPart } from "./template.js";

/** Transforms a reply. Not applied to the error reply for a rejection or an exception. */
export type Edit = (reply: Reply, request: Incoming) => Reply | Promise<Reply>;

/**
 * Receives, and may change, the reply that is actually sent. Runs after all edits, and also for error
 * replies.
 */
export interface Observer {
  (reply: Reply, exchange: Exchange): Reply;
  /** Makes the error reply, in place of the default one and before any observer runs. Must not throw. */
  errorReply?: (rejection: Rejection, exchange: Exchange) => Reply;
}

/** The time limit of a `timeout` wrapper. */
export interface Deadline {
  readonly expired: boolean;
  /** Aborts when the deadline expires or the client disconnects. */
  readonly signal: AbortSignal;
}

/**
 * Immutable, so one alternative's settings do not leak into the next. After a rejection, the scope of the
 * highest-ranked rejection applies.
 */
export interface Scope {
  /** The server's limits. No filter changes them. */
  readonly limits: Limits;
  /** `limits.bodySize`, unless `body.limit` overrides it. */
  readonly bodyLimit: number;
  /** In order of application, innermost wrapper first. */
  readonly edits: readonly Edit[];
  /** Innermost wrapper first. */
  readonly observers: readonly Observer[];
  /** The path filters of the current route, one per segment. Tracked only when a wrapper has an observer. */
  readonly route: readonly PathPart[] | undefined;
  readonly deadline: Deadline | undefined;
  /** Values stored by `ext.set`, by key. */
  readonly extensions: ReadonlyMap<object, unknown> | undefined;
  /** The extracted values that have a serializer, latest first. */
  readonly declared: Declared | undefined;
  /** The async context in which the innermost wrapper called `next()`. The reply is finished in it. */
  readonly context: RunInContext | undefined;
}

/** The scope that every request to a server starts with. */
export function initialScope(limits: Limits): Scope {
  return {
    limits,
    bodyLimit: limits.bodySize,
    edits: [],
    observers: [],
    route: undefined,
    deadline: undefined,
    extensions: undefined,
    declared: undefined,
    context: undefined,
  };
}

/**
 * Restores `start` after a filter fails. Keeps the observers, route and context of `failed`, so that the observers see
 * the reply sent instead.
 */
export function unwind(start: Scope, failed: Scope): Scope {
  const { observers, route, context } = failed;
  return failed === start ? start : { ...start, observers, route, context };
}
