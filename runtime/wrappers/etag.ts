import type { Wrapper } from "../combinators/filter.js";
import { editing } from "../combinators/layer.js";
import { discard } from "../reply/chunks.js";
import { isStreamed, Reply } from "../reply/reply.js";
import type { Incoming } from "../request/request.js";
import { NEVER_REJECTS } from "../tree/metadata.js";
import { usageError } from "../usage/usage-error.js";

/** The tags in a list, without the `W/` that If-None-Match ignores (RFC 9110, section 13.1.2). */
const OPAQUE_TAGS = /"[^"]*"/g;
const NO_STORE = /(?:^|,)\s*no-store\s*(?:,|$)/i;

/** Headers that describe the content, which a 304 does not have (RFC 9110, section 15.4.5). */
const OF_THE_CONTENT = {
  "content-digest": undefined,
  "content-encoding": undefined,
  "content-language": undefined,
  "content-length": undefined,
  "content-type": undefined,
};

const NOT_MODIFIED = {
  description: "The content still has the tag in If-None-Match.",
  headers: { etag: "The tag of the content." },
};

/**
 * Gives a 200 reply to GET or HEAD an `ETag` from its content, unless it has its own, and answers 304 if
 * `If-None-Match` names that tag. A stream is not hashed. Extracts what the wrapped filter does, and never rejects.
 *
 * A handler's own tag is compared on a stream too. The OpenAPI document lists the 304.
 *
 * @example api.with(etag()).with(compression())
 */
export function etag(...none: []): Wrapper {
  if (none.length > 0) throw usageError("etag", "no arguments, as in api.with(etag())", none.at(0));
  return editing(revalidate, NEVER_REJECTS, { responses: { 304: NOT_MODIFIED }, revalidates: true });
}

function revalidate(original: Reply, request: Incoming): Reply {
  if (original.status !== 200 || (request.method !== "GET" && request.method !== "HEAD")) return original;
  const own = original.header("etag");
  const tag = own ?? tagOf(original);
  if (tag === undefined) return original;
  const reply = own === undefined ? original.withHeader("etag", tag) : original;
  if (!isListed(tag, request.headerValue("if-none-match"))) return reply;
  discard(reply.body);
  return new Reply(304, reply.withHeaders(OF_THE_CONTENT).fields, undefined);
}

function tagOf(reply: Reply): string | undefined {
  const { body } = reply;
  if (body === undefined || isStreamed(body) || NO_STORE.test(reply.header("cache-control") ?? "")) return;
  // Not an import, which would make every program that loads this package load node:crypto.
  const { createHash } = process.getBuiltinModule("node:crypto");
  return `"${createHash("sha256").update(body).digest("base64url").slice(0, 22)}"`;
}

function isListed(tag: string, header: string | undefined): boolean {
  if (header === undefined) return false;
  const opaque = tag.replace(/^W\//, "");
  // A handler may have left out the quotes. Clients send such a tag back as it is.
  if (header === "*" || header.replace(/^W\//, "") === opaque) return true;
  return header.match(OPAQUE_TAGS)?.includes(opaque) ?? false;
}
