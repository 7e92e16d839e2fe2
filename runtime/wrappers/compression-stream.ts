// Compresses a streamed body as it is read.
import type { Transform } from "node:stream";
import { finished } from "node:stream/promises";
import { setImmediate } from "node:timers/promises";
import { discard, readChunks, type ChunkReader } from "../reply/chunks.js";
import type { Chunks } from "../reply/reply.js";
import type { Encoder } from "./compression-codings.js";

const BATCH_BYTES = 64 * 1024;
const IDLE = Symbol("idle");

/** A compressed body. It starts on the first read, and reads its source only on demand. */
export class CompressedChunks implements Chunks {
  readonly #source: Chunks;
  readonly #encoder: Encoder;
  readonly #declaredLength: number | undefined;
  #reader: ChunkReader | undefined;
  #stream: Transform | undefined;
  #sourceEnded = false;

  constructor(source: Chunks, encoder: Encoder, declaredLength: number | undefined) {
    this.#source = source;
    this.#encoder = encoder;
    this.#declaredLength = declaredLength;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    const reader = (this.#reader = readChunks(this.#source));
    const stream = (this.#stream = this.#encoder.flushing());
    const output: Buffer[] = [];
    const collect = (): void => {
      for (let part: unknown = stream.read(); part !== null; part = stream.read())
        output.push(part as Buffer);
    };
    const take = (): Buffer => {
      collect();
      return Buffer.concat(output.splice(0));
    };
    // Errors are handled by the write that caused them.
    stream.on("readable", collect).on("error", () => {});

    try {
      let size = 0;
      for await (const batch of batches(reader)) {
        size += batch.length;
        if (size > (this.#declaredLength ?? Infinity)) throw this.#wrongLength(size);
        await write(stream, batch);
        yield take();
      }
      this.#sourceEnded = true;
      if (size < (this.#declaredLength ?? 0)) throw this.#wrongLength(size);
      await finished(stream.end());
      yield take();
    } finally {
      this.destroy();
    }
  }

  /** Stops the source immediately. Ending the generator would wait for the source's next chunk. */
  destroy(): void {
    this.#stream?.destroy();
    if (this.#sourceEnded) return;
    this.#sourceEnded = true;
    if (this.#reader) this.#reader.stop();
    else discard(this.#source);
  }

  /** The compressed reply has no `Content-Length`, so the server cannot detect a length mismatch itself. */
  #wrongLength(size: number): Error {
    return new Error(`A streamed reply has Content-Length ${this.#declaredLength} but gave ${size} bytes.`);
  }
}

function write(stream: Transform, bytes: Uint8Array): Promise<void> {
  return new Promise((resolve, reject) =>
    stream.write(bytes, (error) => (error ? reject(error) : resolve())),
  );
}

/**
 * Joins the chunks that arrive within one turn of the event loop. Each batch is flushed, so a slow stream is never
 * delayed, while a fast stream of short lines still compresses well.
 */
async function* batches(reader: ChunkReader): AsyncGenerator<Buffer> {
  let pending: ReturnType<ChunkReader["next"]> | undefined;
  for (;;) {
    let chunk: string | Uint8Array | undefined | typeof IDLE = await (pending ?? reader.next());
    const idle: Promise<typeof IDLE> = setImmediate(IDLE);
    const parts: Buffer[] = [];
    let size = 0;
    while (chunk !== undefined && chunk !== IDLE) {
      // Copied, because a producer may reuse its buffer.
      const part = Buffer.from(chunk);
      parts.push(part);
      size += part.length;
      pending = size < BATCH_BYTES ? reader.next() : undefined;
      if (!pending) break;
      chunk = await Promise.race([pending, idle]);
    }
    if (size > 0) yield Buffer.concat(parts, size);
    if (chunk === undefined) return;
  }
}
