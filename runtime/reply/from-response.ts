// Converts a fetch `Response` to a `Reply`.
import { mergeHeaders } from "../message/headers.js";
import { proxied, WITHOUT_CODING, WITHOUT_HOP_BY_HOP } from "./proxied.js";
import { checkStatus, Reply } from "./reply.js";

/**
 * Checks the string tag, because the first access to the global `Response` loads Node's whole fetch
 * implementation.
 */
export function isWebResponse(value: unknown): value is Response {
  return Object.prototype.toString.call(value) === "[object Response]";
}

/** Every fetch implementation decodes these. Support for zstd depends on the version. */
const DECODED_BY_FETCH = /^(?:\s*(?:gzip|x-gzip|deflate|br)\s*(?:,|$))+$/i;

export function fromWebResponse(response: Response): Reply {
  if (response.bodyUsed) {
    throw new TypeError(
      "Cannot send a Response whose body was already read. Make a new one for each request.",
    );
  }
  const reply = new Reply(
    checkStatus(response.status),
    mergeHeaders([], response.headers),
    (response.body as ReadableStream<Uint8Array> | null) ?? undefined,
  ).withHeaders(WITHOUT_HOP_BY_HOP);
  const decoded =
    response.type !== "default" && DECODED_BY_FETCH.test(reply.header("content-encoding") ?? "");
  return proxied(decoded ? reply.withHeaders(WITHOUT_CODING) : reply);
}
