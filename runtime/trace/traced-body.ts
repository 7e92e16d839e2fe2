// Keeps a span open for as long as a streamed body is being sent.
import type { Context, Span } from "@opentelemetry/api";
import { discard, readChunks, type ChunkReader } from "../reply/chunks.js";
import type { Chunks } from "../reply/reply.js";
import type { HttpRequest } from "../request/request.js";
import { api } from "./api.js";
import { recordThrown } from "./failure.js";

const DONE = { done: true, value: undefined } as const;

/** The same chunks, produced in `context`. Ends `span` when they end, fail or are dropped. */
export function tracedBody(body: Chunks, span: Span, context: Context, request: HttpRequest): Chunks {
  let reader: ChunkReader | undefined;
  let open = true;

  function end(): typeof DONE {
    if (open) span.end();
    open = false;
    return DONE;
  }

  const iterator: AsyncIterator<string | Uint8Array, undefined> = {
    async next() {
      try {
        const value = open
          ? await api.context.with(context, () => (reader ??= readChunks(body)).next())
          : undefined;
        return value === undefined ? end() : { value };
      } catch (error) {
        // A producer often throws because the client disconnected, which is not a server error.
        if (open && !request.signal.aborted) recordThrown(span, error);
        end();
        throw error;
      }
    },
    return() {
      end();
      if (reader) reader.stop();
      else discard(body);
      return Promise.resolve(DONE);
    },
  };
  const mark = "endless" in body && body.endless === true ? { endless: true as const } : undefined;
  return { ...mark, [Symbol.asyncIterator]: () => iterator };
}
