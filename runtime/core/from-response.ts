// Converts a fetch `Response` to a `Reply`.
import { mergeFields } from "./fields.js";
import { checkStatus, Reply } from "./reply.js";

/** Asks the tag, because the first use of the global `Response` loads all of Node's fetch. */
export function isWebResponse(value: unknown): value is Response {
  return Object.prototype.toString.call(value) === "[object Response]";
}

/** These describe the connection that a fetched response came on, not the one that it leaves on. */
const HOP_BY_HOP = { connection: undefined, "keep-alive": undefined, "transfer-encoding": undefined };
const DECODED_BY_FETCH = /^(?:\s*(?:gzip|x-gzip|deflate|br)\s*(?:,|$))+$/i;

export function fromWebResponse(response: Response): Reply {
  if (response.bodyUsed) {
    throw new TypeError(
      "Cannot send a Response whose body was already read. Make a new one for each request.",
    );
  }
  const reply = new Reply(
    checkStatus(response.status),
    mergeFields([], response.headers),
    (response.body as ReadableStream<Uint8Array> | null) ?? undefined,
  ).withHeaders(HOP_BY_HOP);
  // fetch decodes a body but keeps the headers that described it while it was encoded.
  const decoded =
    response.type !== "default" && DECODED_BY_FETCH.test(reply.header("content-encoding") ?? "");
  return decoded ? reply.withHeaders({ "content-encoding": undefined, "content-length": undefined }) : reply;
}
