import { headerPairs, headerValue, mergeHeaders, type HeadersInit } from "../message/headers.js";
import type { Wrapper } from "../combinators/filter.js";
import { editing, observe, withVary, wrapperOf } from "../combinators/layer.js";
import { usageError } from "../usage/usage-error.js";
import type { Reply } from "../reply/reply.js";

interface Checked {
  /** All but `Vary`. */
  readonly pairs: readonly [string, string][];
  /** Kept apart because it adds up: a name that is dropped from it lets caches give one client another's reply. */
  readonly vary: string | undefined;
}

function checked(where: string, headers: HeadersInit): Checked {
  if (typeof headers !== "object" || headers === null)
    throw usageError(where, "an object of headers", headers);
  const headerList = mergeHeaders([], headers);
  return {
    pairs: headerPairs(headerList).filter(([name]) => name !== "vary"),
    vary: headerValue(headerList, "vary"),
  };
}

/** `compression` adds `Accept-Encoding` to answers that say nothing of their own. */
function hasOwnVary(reply: Reply): boolean {
  const vary = reply.header("vary");
  return vary !== undefined && vary !== "Accept-Encoding";
}

function setter(where: string, headers: HeadersInit): (reply: Reply) => Reply {
  const { pairs, vary } = checked(where, headers);
  const unset =
    Symbol.iterator in headers ? [] : Object.entries(headers).filter(([, value]) => value === undefined);
  const removals = Object.fromEntries(unset);
  return (reply) => {
    const edited = (unset.length > 0 ? reply.withHeaders(removals) : reply).withHeaders(pairs);
    return vary === undefined ? edited : withVary(edited, vary);
  };
}

/**
 * Sets headers on the wrapped filter's answers, in place of their own; `Vary` and `Set-Cookie` add to them.
 * Default error replies do not get them.
 *
 * @example api.with(replyHeaders({ "x-content-type-options": "nosniff" }))
 */
export function replyHeaders(headers: HeadersInit): Wrapper {
  return editing(setter("replyHeaders", headers));
}

/**
 * Like `replyHeaders`, for the headers that an answer does not have already.
 *
 * @example api.with(replyHeaders.defaults({ "cache-control": "no-store" }))
 */
replyHeaders.defaults = function defaults(headers: HeadersInit): Wrapper {
  const { pairs, vary } = checked("replyHeaders.defaults", headers);
  return editing((reply) => {
    const edited = reply.withHeaders(pairs.filter(([name]) => reply.header(name) === undefined));
    return vary === undefined || hasOwnVary(reply) ? edited : withVary(edited, vary);
  });
};

/**
 * Like `replyHeaders`, on the reply that is really sent, errors included.
 *
 * @example api.with(replyHeaders.always({ "strict-transport-security": "max-age=31536000" }))
 */
replyHeaders.always = function always(headers: HeadersInit): Wrapper {
  const set = setter("replyHeaders.always", headers);
  return wrapperOf({ enter: (exchange) => observe(exchange, set) });
};
