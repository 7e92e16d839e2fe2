import { Readable } from "node:stream";
import { whenReady } from "../async/thenable.js";
import type { Wrapper } from "../combinators/filter.js";
import { editing, withVary } from "../combinators/layer.js";
import { forbidsBody, isStreamed, Reply } from "../reply/reply.js";
import type { Incoming } from "../request/request.js";
import { chooseCoding } from "../formats/accept-encoding.js";
import { parseMediaType } from "../formats/media-type.js";
import { settingsOf, type CompressionOptions, type Settings } from "./compression-options.js";
import { CompressedChunks } from "./compression-stream.js";

export type { CompressionOptions };

const NO_TRANSFORM = /(?:^|,)\s*no-transform\s*(?:,|$)/i;

/** Headers that describe the uncompressed body. */
const OF_THE_ORIGINAL = {
  "accept-ranges": undefined,
  "content-digest": undefined,
  "content-length": undefined,
  "repr-digest": undefined,
};

/**
 * Compresses replies with brotli, gzip or deflate, as the request's `Accept-Encoding` allows, and sets `Vary`.
 * Skips a reply that is short, has an incompressible type, is a range, already has a `Content-Encoding` or is
 * marked `no-transform`. Streams are not buffered. Extracts what the wrapped filter does, and never rejects.
 *
 * The weights in `Accept-Encoding` pick the coding. A compressed reply loses `Accept-Ranges`, and its `ETag`
 * becomes weak. The statuses 101, 204, 205, 206 and 304 are never compressed. Nor are `sse` streams, which would
 * each hold a compressor while open.
 *
 * @example api.with(compression())
 */
export function compression(options: CompressionOptions = {}): Wrapper {
  const settings = settingsOf(options);
  return editing((reply, request) => compress(reply, request, settings));
}

function compress(original: Reply, request: Incoming, settings: Settings): Reply | Promise<Reply> {
  if (!isNegotiable(original, settings)) return original;
  const reply = withVary(original, "Accept-Encoding");
  if (reply.status === 304) return withTagAsCached(reply, request);
  if (reply.status === 206 || reply.header("content-range") !== undefined) return reply;

  const choice = chooseCoding(request.headerValue("accept-encoding"), settings.encodings);
  if (!choice) return reply;
  const length = lengthOf(reply, request);
  if (length === 0 || (length !== undefined && length < settings.threshold && !choice.required)) return reply;

  const { status, body } = reply;
  const encoder = settings.encoders[choice.coding];
  const etag = reply.header("etag");
  const { fields: headers } = reply.withHeaders({
    ...OF_THE_ORIGINAL,
    "content-encoding": choice.coding,
    // A strong ETag requires identical bytes, so weaken it. A weak one still works with If-None-Match.
    etag: etag === undefined || etag.startsWith("W/") ? etag : `W/${etag}`,
  });
  // A HEAD route set only a length. An empty stream marks the compressed length as unknown.
  if (body === undefined) return new Reply(status, headers, Readable.from([]));
  if (isStreamed(body)) return new Reply(status, headers, new CompressedChunks(body, encoder, length));
  const bytes = typeof body === "string" ? Buffer.from(body) : body;
  return whenReady(encoder.whole(bytes), (encoded) => new Reply(status, headers, encoded));
}

/** Whether this reply, or the full reply that a 206 or 304 refers to, may be compressed for some client. */
function isNegotiable(reply: Reply, settings: Settings): boolean {
  const { status, body } = reply;
  if (status < 200 || (forbidsBody(status) && status !== 304)) return false;
  // An event stream may be open for days, and would hold a compressor's memory all that time.
  if (isStreamed(body) && "endless" in body && body.endless === true) return false;
  if (reply.header("content-encoding") !== undefined) return false;
  if (NO_TRANSFORM.test(reply.header("cache-control") ?? "")) return false;
  const type = parseMediaType(reply.header("content-type"))?.essence;
  if (type === undefined) return status === 304;
  return type === "multipart/byteranges" ? status === 206 : settings.compressible(type);
}

/** The length of the body, or `undefined` for a stream of unknown length. */
function lengthOf(reply: Reply, request: Incoming): number | undefined {
  const { body } = reply;
  if (body !== undefined && !isStreamed(body)) return Buffer.byteLength(body);
  const declared = reply.header("content-length");
  if (body === undefined) return request.method === "HEAD" ? Number(declared ?? 0) : 0;
  return declared === undefined ? undefined : Number(declared);
}

/** A 304 must carry the ETag of the client's cached copy, which is weak if that copy was compressed. */
function withTagAsCached(reply: Reply, request: Incoming): Reply {
  const etag = reply.header("etag");
  const isWeakened = etag !== undefined && request.headerValue("if-none-match")?.includes(`W/${etag}`);
  return isWeakened ? reply.withHeader("etag", `W/${etag}`) : reply;
}
