// Collects the chunks of a body in memory that follows their size, however finely the client has cut them.

/** A buffer costs about 200 bytes beside its content, which above this size no longer matters. */
const SMALL = 4096;
/** So many chunks are kept whatever their size, so that the usual body needs no block. */
const FEW = 16;
const BLOCK = 4 * SMALL;

/**
 * After the first few, small chunks are copied into blocks. A collection that is under way counts whatever is
 * stored as alive, however briefly, and would move megabytes of dead buffers into the old generation.
 */
export class ByteList {
  #chunks: Buffer[] = [];
  /** What is left of the newest block. Its first `#filled` bytes come after `#chunks`. */
  #block: Buffer | undefined;
  #filled = 0;

  get isEmpty(): boolean {
    return this.#chunks.length === 0 && this.#filled === 0;
  }

  push(chunk: Buffer): void {
    if (chunk.length >= SMALL || this.#chunks.length < FEW) {
      this.#seal();
      this.#chunks.push(chunk);
      return;
    }
    if (!this.#block || this.#filled + chunk.length > this.#block.length) {
      this.#seal();
      this.#block = Buffer.allocUnsafe(BLOCK);
    }
    this.#block.set(chunk, this.#filled);
    this.#filled += chunk.length;
  }

  /** Removes the first chunk. */
  shift(): Buffer | undefined {
    this.#seal();
    return this.#chunks.shift();
  }

  /** All the bytes, which it goes on holding. */
  whole(): Buffer {
    this.#seal();
    if (this.#chunks.length !== 1) this.#chunks = [Buffer.concat(this.#chunks)];
    return this.#chunks[0]!;
  }

  /** Makes a chunk of the bytes that have been copied. */
  #seal(): void {
    if (this.#filled === 0) return;
    this.#chunks.push(this.#block!.subarray(0, this.#filled));
    this.#block = this.#block!.subarray(this.#filled);
    this.#filled = 0;
  }
}
