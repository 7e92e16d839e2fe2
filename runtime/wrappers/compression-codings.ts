// The supported content codings, implemented with node:zlib.
import type { Transform } from "node:stream";
import { promisify } from "node:util";
import * as zlib from "node:zlib";

export type Coding = "br" | "gzip" | "deflate";

export interface Encoder {
  /** Compresses a complete body. Returns a promise if it is large enough to compress in the thread pool. */
  whole(bytes: Uint8Array): Uint8Array | Promise<Uint8Array>;
  /** Creates a stream that flushes after each write, so its output always decodes to all the input so far. */
  flushing(): Transform;
}

/** Brotli's own default of 11 is meant for build steps, and is far too slow to run for each request. */
export const LEVELS = {
  br: { usual: 4, most: 11 },
  gzip: { usual: 6, most: 9 },
  deflate: { usual: 6, most: 9 },
} as const;

/** Up to this size, compressing takes a fraction of a millisecond, so the thread pool is not worth its overhead. */
const MAX_SYNC_BYTES = 16 * 1024;
/** 256 KiB. A stream keeps its window for as long as it is open, and brotli's default one is 4 MiB. */
const STREAM_WINDOW_BITS = 18;

const {
  BROTLI_OPERATION_FLUSH,
  BROTLI_PARAM_LGWIN,
  BROTLI_PARAM_QUALITY,
  BROTLI_PARAM_SIZE_HINT,
  Z_SYNC_FLUSH,
} = zlib.constants;

export function encoderOf(coding: Coding, level: number): Encoder {
  return coding === "br" ? brotliEncoder(level) : zlibEncoder(coding, level);
}

function brotliEncoder(quality: number): Encoder {
  const later = promisify(zlib.brotliCompress);
  const maxSync = quality > LEVELS.br.usual ? 0 : MAX_SYNC_BYTES;
  return {
    whole(bytes) {
      const params = { [BROTLI_PARAM_QUALITY]: quality, [BROTLI_PARAM_SIZE_HINT]: bytes.length };
      return bytes.length > maxSync ? later(bytes, { params }) : zlib.brotliCompressSync(bytes, { params });
    },
    flushing: () =>
      zlib.createBrotliCompress({
        flush: BROTLI_OPERATION_FLUSH,
        params: { [BROTLI_PARAM_QUALITY]: quality, [BROTLI_PARAM_LGWIN]: STREAM_WINDOW_BITS },
      }),
  };
}

function zlibEncoder(coding: "gzip" | "deflate", level: number): Encoder {
  const later = promisify(zlib[coding]);
  const now = zlib[`${coding}Sync`];
  const create = coding === "gzip" ? zlib.createGzip : zlib.createDeflate;
  return {
    whole: (bytes) => (bytes.length > MAX_SYNC_BYTES ? later(bytes, { level }) : now(bytes, { level })),
    flushing: () => create({ level, flush: Z_SYNC_FLUSH }),
  };
}
