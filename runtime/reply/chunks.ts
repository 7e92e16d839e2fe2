// Cancellable reading of a streamed reply body: an async iterable, a Node stream or a web stream.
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

/**
 * Ignores errors from `cancel`: there is no caller to report to, and producers often fail when they are
 * stopped.
 */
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
      // A Node stream's iterator would wait for the next chunk before returning, so destroy the stream first.
      quietly(() => producer.destroy?.());
      quietly(() => iterator.return?.());
    },
  };
}

const replaced = new WeakMap<Chunks, ReplyBody>();

/**
 * Releases `old` when `chunks` ends. `chunks` replaced it as a reply's body, and may still be reading from
 * it.
 */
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

/** Marks a single-use stream as used. Throws if another reply has already used it. */
export function claimOnce(producer: AsyncIterable<unknown>): void {
  if (!("next" in producer || "pipe" in producer || "getReader" in producer)) return;
  if (claimed.has(producer))
    throw new TypeError("Cannot send a stream twice. Make a new one for each request.");
  claimed.add(producer);
}

/**
 * Throws if the stream was already sent or has failed, while an error status can still be sent. Returns a
 * promise if the stream is still opening, as a file stream may be.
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
    // The stream is locked to another reader or cannot be opened, so there is nothing to stop.
  }
}
