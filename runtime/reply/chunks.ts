// Reads the stream in a reply, whichever of the three kinds it is, so that it can be stopped at any time.
import type { Readable } from "node:stream";
import { shared } from "../copies/identity.js";
import { usageError } from "../usage/usage-error.js";
import { TimeSlice } from "../async/time-slice.js";
import { isStreamed, type Chunks, type ReplyBody } from "./reply.js";

export interface ChunkReader {
  /** The next chunk, or `undefined` at the end. */
  next(): Promise<string | Uint8Array | undefined>;
  /** Tells the producer to stop, even while `next` is waiting. */
  stop(): void;
}

/** A producer that has been opened for reading. */
export interface Source<T> {
  readonly next: () => Promise<{ readonly done?: boolean; readonly value?: T }>;
  /** Tells the producer to stop, even while `next` is waiting. */
  readonly stop: () => void;
}

type Producer<T> = AsyncIterable<T> & { getReader?(): ReadableStreamDefaultReader<T>; destroy?(): unknown };

/** Nobody is left to hear of a failure, and producers often fail because they were stopped. */
function quietly(cancel: () => unknown): void {
  Promise.resolve()
    .then(cancel)
    .catch(() => {});
}

export function openSource<T>(producer: Producer<T>): Source<T> {
  const reader = producer.getReader?.();
  if (reader) return { next: () => reader.read(), stop: () => quietly(() => reader.cancel()) };
  const iterator = producer[Symbol.asyncIterator]();
  return {
    next: () => iterator.next(),
    stop() {
      // The iterator of a Node stream would wait for its next chunk before it let go.
      quietly(() => producer.destroy?.());
      quietly(() => iterator.return?.());
    },
  };
}

const replaced = new WeakMap<Chunks, ReplyBody>();

/** Releases `old` once `chunks` is over. That took its place in a reply, and may or may not be reading it. */
export function releaseAfter(chunks: Chunks, old: ReplyBody): void {
  if (isStreamed(old) && old !== chunks) replaced.set(chunks, old);
}

function releaseReplaced(chunks: Chunks): void {
  const old = replaced.get(chunks);
  replaced.delete(chunks);
  discard(old);
}

export function readChunks(chunks: Chunks): ChunkReader {
  const source = openSource<unknown>(chunks);
  const timeSlice = new TimeSlice();
  let stopped = false;
  return {
    async next() {
      const turn = timeSlice.step();
      if (turn) await turn;
      if (stopped) return undefined;
      const { done, value } = await source.next();
      if (done) return void releaseReplaced(chunks);
      if (typeof value === "string" || value instanceof Uint8Array) return value;
      throw usageError("A streamed reply", "chunks that are strings or bytes", value);
    },
    stop() {
      stopped = true;
      source.stop();
      releaseReplaced(chunks);
    },
  };
}

const claimed = shared("claimedStreams", new WeakSet<object>());

/** Throws where `producer` is of a kind that can be read only once, and some reply has had it. */
export function claimOnce(producer: AsyncIterable<unknown>): void {
  if (!("next" in producer || "pipe" in producer || "getReader" in producer)) return;
  if (claimed.has(producer))
    throw new TypeError("Cannot send a stream twice. Make a new one for each request.");
  claimed.add(producer);
}

/**
 * Throws while there is still time for an error status, where a stream has been sent before or has failed.
 * Gives a promise for one that is still opening, as that of a file is.
 */
export function claim(chunks: Chunks): Promise<void> | undefined {
  const stream = chunks as Partial<Readable> & { pending?: boolean; locked?: boolean };
  claimOnce(chunks);
  if (stream.errored) throw stream.errored;
  if (stream.locked) throw new TypeError("Cannot send a stream that is locked. Release its reader first.");
  if (stream.pending !== true || stream.destroyed !== false) return undefined;
  return new Promise((resolve, reject) => {
    (stream as Readable).once("ready", resolve).once("close", resolve).once("error", reject);
  });
}

/** Releases the body of a reply that will not be sent. Never throws. */
export function discard(body: ReplyBody): void {
  if (!isStreamed(body)) return;
  try {
    readChunks(body).stop();
  } catch {
    // It is locked to another reader, or cannot be opened. Either way there is nothing for us to stop.
  }
}
