// Reports when a streamed body has been sent.
import type { Context } from "@opentelemetry/api";
import { discard, readChunks, type ChunkReader } from "../reply/chunks.js";
import type { Chunks } from "../reply/reply.js";
import type { HttpRequest } from "../request/request.js";
import { api } from "./api.js";

const DONE = { done: true, value: undefined } as const;

type OnEnd = (failure?: { readonly error: unknown }) => void;

/** The same chunks, produced in `context` if there is one. Calls `onEnd` once, when they end, fail or are dropped. */
export function watchedBody(body: Chunks, request: HttpRequest, onEnd: OnEnd, context?: Context): Chunks {
  let reader: ChunkReader | undefined;
  let open = true;
  const read: ChunkReader["next"] = () => (reader ??= readChunks(body)).next();

  function end(failure?: { readonly error: unknown }): typeof DONE {
    if (open) onEnd(failure);
    open = false;
    return DONE;
  }

  const iterator: AsyncIterator<string | Uint8Array, undefined> = {
    async next() {
      try {
        const value = open ? await (context ? api.context.with(context, read) : read()) : undefined;
        return value === undefined ? end() : { value };
      } catch (error) {
        // A producer often throws because the client disconnected, which is not a server error.
        end(request.signal.aborted ? undefined : { error });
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
