// Reads the bytes of a file for a reply.
import { constants, type BigIntStats } from "node:fs";
import { open, type FileHandle } from "node:fs/promises";
import type { Chunks } from "../reply/reply.js";
import { unref } from "../async/timers.js";
import type { ByteRange } from "../formats/range.js";

/** A piece of a response body: a range of the file, or the text between ranges. */
export type Piece = ByteRange | string;

export const CHUNK_BYTES = 64 * 1024;

/**
 * The descriptor is closed if the client stalls or silently disconnects for this long, and reopened on the next
 * read.
 */
const IDLE_MS = 60_000;

/** Opens without blocking, in case a FIFO has replaced the file since it was checked. */
export function openToRead(path: string): Promise<FileHandle> {
  return open(path, constants.O_RDONLY | constants.O_NONBLOCK);
}

export function lengthOf(pieces: readonly Piece[]): number {
  const length = (piece: Piece): number =>
    typeof piece === "string" ? Buffer.byteLength(piece) : piece.end - piece.start;
  return pieces.reduce((sum, piece) => sum + length(piece), 0);
}

/** Returns fewer bytes than `range` covers only if the file ends sooner. */
export async function readRange(handle: FileHandle, { start, end }: ByteRange): Promise<Buffer> {
  const buffer = Buffer.allocUnsafeSlow(end - start);
  let filled = 0;
  while (filled < buffer.length) {
    const { bytesRead } = await handle.read(buffer, filled, buffer.length - filled, start + filled);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return buffer.subarray(0, filled);
}

/**
 * Opens the file on the first read, so a reply that is never sent holds no descriptor. Yields exactly the bytes of
 * `pieces`, from the same file that `described` came from, or fails.
 */
export function streamPieces(path: string, described: BigIntStats, pieces: readonly Piece[]): Chunks {
  const changed = (how: string): Error => new Error(`The file ${path} was ${how} while it was being sent.`);

  async function* chunks(): AsyncGenerator<string | Uint8Array> {
    let handle: FileHandle | undefined;
    let idle: NodeJS.Timeout | undefined;

    async function read(range: ByteRange): Promise<Buffer> {
      if (!handle) {
        handle = await openToRead(path);
        if (!isSameFile(await handle.stat({ bigint: true }), described)) throw changed("replaced");
      }
      const chunk = await readRange(handle, range);
      if (chunk.length < range.end - range.start) throw changed("cut short");
      return chunk;
    }

    async function release(): Promise<void> {
      const closing = handle?.close();
      handle = undefined;
      // Nothing was written, so a failure to close loses nothing.
      await closing?.catch(() => {});
    }

    try {
      for (const piece of inChunks(pieces)) {
        const chunk = typeof piece === "string" ? piece : await read(piece);
        idle = unref(setTimeout(() => void release(), IDLE_MS));
        yield chunk;
        clearTimeout(idle);
      }
    } finally {
      clearTimeout(idle);
      await release();
    }
  }

  return { [Symbol.asyncIterator]: chunks };
}

function* inChunks(pieces: readonly Piece[]): Generator<Piece> {
  for (const piece of pieces) {
    if (typeof piece === "string") {
      yield piece;
      continue;
    }
    for (let start = piece.start; start < piece.end; start += CHUNK_BYTES) {
      yield { start, end: Math.min(start + CHUNK_BYTES, piece.end) };
    }
  }
}

/** A file that has only grown, such as a log, counts as the same: it still starts with the expected bytes. */
function isSameFile(now: BigIntStats, before: BigIntStats): boolean {
  const untouched =
    now.size === before.size && now.mtimeNs === before.mtimeNs && now.ctimeNs === before.ctimeNs;
  return now.dev === before.dev && now.ino === before.ino && (untouched || now.size > before.size);
}
