// Passes a streamed body on to the runtime's server, and ends an endless one when that server shuts down.
import { readChunks } from "../../reply/chunks.js";
import type { Chunks } from "../../reply/reply.js";
import type { Shutdown } from "../context/shutdown.js";

export interface StreamOwner {
  /** Says who has to act next for the stream to go on. Only the client's time is limited. */
  waitFor?(party: "producer" | "client"): void;
  /** Aborts the request's signal. */
  cancelled(): void;
}

type Chunk = string | Uint8Array;

export function servedChunks(chunks: Chunks, owner: StreamOwner, shutdown: Shutdown): Chunks {
  return { [Symbol.asyncIterator]: () => iterate(chunks, owner, shutdown) };
}

function iterate(chunks: Chunks, owner: StreamOwner, shutdown: Shutdown): AsyncIterator<Chunk, undefined> {
  const reader = readChunks(chunks);
  let stopped = false;
  let interrupt = (): void => {};

  function stop(): void {
    if (stopped) return;
    stopped = true;
    reader.stop();
    interrupt();
  }

  /** A producer may be blocked forever, so stopping does not wait for it. */
  function read(): Promise<Chunk | undefined> {
    return new Promise((resolve, reject) => {
      interrupt = () => resolve(undefined);
      reader.next().then(resolve, reject);
    });
  }

  const unwatch = chunks.endless ? shutdown.watch(stop) : undefined;
  return {
    async next() {
      owner.waitFor?.("producer");
      const value = await read();
      owner.waitFor?.("client");
      if (value !== undefined) return { value };
      unwatch?.();
      // The producer may be waiting on the signal. Aborting it any sooner would break the response, not end it.
      if (stopped) setImmediate(() => owner.cancelled());
      return { done: true, value };
    },
    return() {
      unwatch?.();
      stop();
      return Promise.resolve({ done: true, value: undefined });
    },
  };
}
