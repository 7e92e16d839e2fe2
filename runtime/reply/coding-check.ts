// Tells from the first bytes of a body whether it is still in the content coding that its headers name.
import { isUtf8 } from "node:buffer";
import type { Transform } from "node:stream";
import * as zlib from "node:zlib";

export interface Coding {
  /** The number of bytes that `matches` needs, unless the body is shorter. */
  readonly needs: number;
  /** `isWhole` says that the body ends with these bytes. */
  matches(bytes: Buffer, isWhole: boolean): boolean;
  /** Makes an encoder that holds no chunk back. */
  createEncoder(): Transform;
}

type Decode = (bytes: Buffer, options: object) => unknown;

const SAMPLE_SIZE = 1024;
const MAX_TRIAL_OUTPUT = 64 * 1024;

/** Whether `decode` accepts the start of `bytes`. `flush` is its mode for input that is not complete. */
function decodes(decode: Decode, flush: number, bytes: Buffer, isWhole: boolean): boolean {
  const sample = bytes.subarray(0, SAMPLE_SIZE);
  const isPartial = !isWhole || sample.length < bytes.length;
  // A decoder accepts some text as the start of a stream, whereas no encoder writes text.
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

/** The codings of a `Content-Encoding`, innermost first, if it names only those that fetch may decode. */
export function decodableCodings(header: string | undefined): Coding[] | undefined {
  const codings = header?.split(",").map((name) => CODINGS.get(name.trim().toLowerCase()));
  return codings?.every((coding) => coding !== undefined) ? codings : undefined;
}
