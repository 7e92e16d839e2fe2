import { headerPairs, headerValue, mergeHeaders, type HeadersInit } from "../message/headers.js";
import type { Wrapper } from "../combinators/filter.js";
import { editing, observe, withVary, wrapperOf } from "../combinators/layer.js";
import { usageError } from "../usage/usage-error.js";
import type { Reply } from "../reply/reply.js";

interface Checked {
  /** All headers except `Vary`. */
  readonly pairs: readonly [string, string][];
  /** Merged, never replaced: dropping a name from `Vary` lets caches serve one client another's reply. */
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

/** Ignores a `Vary` of only `Accept-Encoding`, which `compression` adds to replies that set none. */
function hasOwnVary(reply: Reply): boolean {
  const vary = reply.header("vary");
  return vary !== undefined && vary !== "Accept-Encoding";
}

function contentTypeIn(where: string, headers: HeadersInit): string | undefined {
  return headerValue(checked(where, headers).pairs.flat(), "content-type");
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
 * Sets headers on the wrapped filter's replies, replacing existing values; `Vary` and `Set-Cookie` are added to
 * instead. Default error replies do not get them.
 *
 * Its order with `compression` and `cors` does not affect `Vary` or `Set-Cookie`. `undefined` removes either.
 *
 * @example api.with(replyHeaders({ "x-content-type-options": "nosniff" }))
 */
export function replyHeaders(headers: HeadersInit): Wrapper {
  const contentType = contentTypeIn("replyHeaders", headers);
  return editing(setter("replyHeaders", headers), { rejects: [], contentType });
}

/**
 * Like `replyHeaders`, but sets only the headers that a reply does not already have.
 *
 * A default `Vary` is used unless the reply already names more than `Accept-Encoding`.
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
 * Like `replyHeaders`, but applies to the reply that is finally sent, including error replies.
 *
 * The server's own errors, such as 414, do not get them.
 *
 * @example api.with(replyHeaders.always({ "strict-transport-security": "max-age=31536000" }))
 */
replyHeaders.always = function always(headers: HeadersInit): Wrapper {
  const set = setter("replyHeaders.always", headers);
  const metadata = { rejects: [], finalContentType: contentTypeIn("replyHeaders.always", headers) };
  return wrapperOf({ enter: (exchange) => observe(exchange, set), metadata });
};
