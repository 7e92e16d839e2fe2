// Writes a reply's body to an HTTP/2 stream, and counts its progress for `sendTimeout`.
import type { ServerHttp2Stream } from "node:http2";
import type { Sink } from "../write/write-stream.js";

/** Node reports no progress until a whole write is sent, so larger chunks are written in slices. */
export const SLICE_SIZE = 64 * 1024;

export class Http2Writer implements Sink {
  completedWrites = 0;
  readonly #stream: ServerHttp2Stream;
  readonly #onWritten = (): void => void this.completedWrites++;
  #onDrain: (() => void) | undefined;
  /** The part of a large chunk that is not written yet. */
  #remainder: Uint8Array | undefined;
  #isEnding = false;

  constructor(stream: ServerHttp2Stream) {
    this.#stream = stream.on("drain", () => {
      if (stream.writable && this.#flush()) this.#onDrain?.();
    });
  }

  on(_event: "drain", listener: () => void): void {
    this.#onDrain = listener;
  }

  write(chunk: string | Uint8Array): boolean {
    if (chunk.length <= SLICE_SIZE) return this.#stream.write(chunk, this.#onWritten);
    this.#remainder = typeof chunk === "string" ? Buffer.from(chunk) : chunk;
    return this.#flush();
  }

  end(): void {
    this.#isEnding = true;
    if (!this.#remainder) this.#stream.end();
  }

  /** Returns whether the stream can take more. */
  #flush(): boolean {
    let hasRoom = true;
    while (hasRoom && this.#remainder) {
      const bytes = this.#remainder;
      this.#remainder = bytes.length > SLICE_SIZE ? bytes.subarray(SLICE_SIZE) : undefined;
      hasRoom = this.#stream.write(bytes.subarray(0, SLICE_SIZE), this.#onWritten);
    }
    if (this.#isEnding) this.end();
    return hasRoom;
  }
}
