// Detects from a body's first bytes whether it is still encoded as its Content-Encoding header says.
import { isUtf8 } from "node:buffer";
import type { Transform } from "node:stream";
import * as zlib from "node:zlib";

export interface Coding {
  /** The number of bytes that `matches` needs, unless the body is shorter. */
  readonly needs: number;
  /** `isWhole` is true if `bytes` is the entire body. */
  matches(bytes: Buffer, isWhole: boolean): boolean;
  /** Creates an encoder that flushes after every chunk. */
  createEncoder(): Transform;
}

type Decode = (bytes: Buffer, options: object) => unknown;

const SAMPLE_SIZE = 1024;
const MAX_TRIAL_OUTPUT = 64 * 1024;

/** Whether `decode` accepts the start of `bytes`. `flush` is the flush mode for incomplete input. */
function decodes(decode: Decode, flush: number, bytes: Buffer, isWhole: boolean): boolean {
  const sample = bytes.subarray(0, SAMPLE_SIZE);
  const isPartial = !isWhole || sample.length < bytes.length;
  // Some plain text is a valid start of a compressed stream, but real encoders do not output plain text.
  if (isPartial && isText(sample)) return false;
  try {
    const options = {
      info: true,
      maxOutputLength: MAX_TRIAL_OUTPUT,
      ...(isPartial && { finishFlush: flush }),
    };
    const { engine } = decode(sample, options) as { engine: zlib.Zlib };
    return engine.bytesWritten === sample.length;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE";
  }
}

function isText(bytes: Buffer): boolean {
  if (bytes.some((byte) => byte < 0x20 && byte !== 0x09 && byte !== 0x0a && byte !== 0x0d)) return false;
  // The sample may end inside a character.
  const lastStart = bytes.findLastIndex((byte) => (byte & 0xc0) !== 0x80);
  return isUtf8(bytes) || (bytes[lastStart]! >= 0xc2 && isUtf8(bytes.subarray(0, lastStart)));
}

const GZIP: Coding = {
  needs: 2,
  matches: (bytes) => bytes[0] === 0x1f && bytes[1] === 0x8b,
  createEncoder: () => zlib.createGzip({ flush: zlib.constants.Z_SYNC_FLUSH }),
};

const DEFLATE: Coding = {
  needs: 8,
  // Some servers leave out the zlib wrapper, and clients accept that.
  matches: (bytes, isWhole) =>
    [zlib.inflateSync, zlib.inflateRawSync].some((decode) =>
      decodes(decode, zlib.constants.Z_SYNC_FLUSH, bytes, isWhole),
    ),
  createEncoder: () => zlib.createDeflate({ flush: zlib.constants.Z_SYNC_FLUSH }),
};

const BROTLI: Coding = {
  needs: 8,
  matches: (bytes, isWhole) =>
    decodes(zlib.brotliDecompressSync, zlib.constants.BROTLI_OPERATION_FLUSH, bytes, isWhole),
  createEncoder: () =>
    zlib.createBrotliCompress({
      flush: zlib.constants.BROTLI_OPERATION_FLUSH,
      params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 4 },
    }),
};

/** Node 20 has no zstd, neither in zlib nor in fetch. */
interface WithZstd {
  readonly createZstdCompress?: (options: { flush: number }) => Transform;
}

const ZSTD_E_FLUSH = 1;

const ZSTD: Coding = {
  needs: 4,
  // The magic number of a frame, or of a skippable frame (RFC 8878, section 3.1).
  matches: (bytes) => /^(?:28b52ffd|5.2a4d18)/.test(bytes.toString("hex", 0, 4)),
  createEncoder() {
    const { createZstdCompress } = zlib as WithZstd;
    if (createZstdCompress) return createZstdCompress({ flush: ZSTD_E_FLUSH });
    throw new TypeError("A reply has Content-Encoding: zstd, but its body is not zstd. Remove the header.");
  },
};

const CODINGS = new Map([
  ["gzip", GZIP],
  ["x-gzip", GZIP],
  ["deflate", DEFLATE],
  ["br", BROTLI],
  ["zstd", ZSTD],
]);

/**
 * Parses `Content-Encoding`, innermost coding first. `undefined` if it lists a coding that fetch does not
 * decode.
 */
export function decodableCodings(header: string | undefined): Coding[] | undefined {
  const codings = header?.split(",").map((name) => CODINGS.get(name.trim().toLowerCase()));
  return codings?.every((coding) => coding !== undefined) ? codings : undefined;
}
