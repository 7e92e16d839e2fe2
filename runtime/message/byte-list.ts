// Buffers the chunks of a body in memory proportional to their total size, however small the chunks are.

/** A Buffer has about 200 bytes of overhead, which is negligible for chunks of this size or more. */
const SMALL = 4096;
/** This many chunks are stored without copying, whatever their size, so a typical body needs no block. */
const FEW = 16;
const BLOCK = 4 * SMALL;

/**
 * After the first few, small chunks are copied into blocks. A garbage collection in progress treats every
 * stored buffer as live, however briefly it is held, and would promote megabytes of dead buffers to the old
 * generation.
 */
export class ByteList {
  #chunks: Buffer[] = [];
  /** The remainder of the newest block. Its first `#filled` bytes are data that follows `#chunks`. */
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

  /** Returns all the bytes as one buffer, without removing them. */
  whole(): Buffer {
    this.#seal();
    if (this.#chunks.length !== 1) this.#chunks = [Buffer.concat(this.#chunks)];
    return this.#chunks[0]!;
  }

  /** Moves the filled part of the block into `#chunks`. */
  #seal(): void {
    if (this.#filled === 0) return;
    this.#chunks.push(this.#block!.subarray(0, this.#filled));
    this.#block = this.#block!.subarray(this.#filled);
    this.#filled = 0;
  }
}
