// Carries the `AsyncLocalStorage` stores that a wrapper has entered into work that runs after it has returned.
import { AsyncResource } from "node:async_hooks";
import { discard, readChunks, type ChunkReader } from "../reply/chunks.js";
import { finalHeaders } from "../reply/proxied.js";
import { isStreamed, Reply, type Chunks } from "../reply/reply.js";
import type { Incoming, RunInContext } from "../request/request.js";

/**
 * Captures the current async context. The responder calls the result once, if the wrapper's alternative decides
 * the reply. From then on the context also applies to `onError` and to a streamed body.
 */
export function captureContext(request: Incoming): RunInContext {
  const resource = new AsyncResource("weft-http");
  return (work) => {
    request.inContext = (later) => resource.runInAsyncScope(later);
    // Added last, so that it does not hide a context that `trace` enters for the body.
    (request.lastObservers ??= []).push((reply) => withBoundBody(reply, request.inContext!));
    return resource.runInAsyncScope(work);
  };
}

function withBoundBody(reply: Reply, inContext: RunInContext): Reply {
  const { status, fields: headers, body } = reply;
  // The body of a 101 is never read.
  if (status === 101 || !isStreamed(body)) return reply;
  return new Reply(status, finalHeaders(body, headers), boundChunks(body, inContext));
}

/** A generator runs in the context of whoever resumes it, so each read and the final stop enter the context. */
function boundChunks(body: Chunks, inContext: RunInContext): Chunks {
  let reader: ChunkReader | undefined;
  const iterator: AsyncIterator<string | Uint8Array, undefined> = {
    async next() {
      const value = await inContext(() => (reader ??= readChunks(body)).next());
      return value === undefined ? { done: true, value } : { value };
    },
    return() {
      inContext(() => (reader ? reader.stop() : discard(body)));
      return Promise.resolve({ done: true, value: undefined });
    },
  };
  return { endless: body.endless === true, [Symbol.asyncIterator]: () => iterator };
}
