// Protocol errors: requests that are rejected before any filter runs.
import type { IncomingMessage } from "node:http";
import { urlTooLong } from "../../request/limits.js";
import { reject, type Rejection } from "../../errors/rejection.js";
import { isValidHost, MALFORMED_HOST } from "../../formats/authority.js";

export const NOT_A_PROXY = reject(400, "This server is not a proxy, and does not take CONNECT.");
export const UNKNOWN_EXPECTATION = reject(417, 'The header expect can only be "100-continue".');
export const TOO_SLOW = reject(408, "The request did not arrive in time.");

const NO_HOST = reject(400, "The header host is missing. HTTP/1.1 requires it.");
const REPEATED_HOST = reject(400, "The request has more than one host header.");
const FRAGMENT = reject(400, 'The target has a "#". Leave a fragment out, or write the character as %23.');
const TRANSFER_CODING = reject(
  400,
  'The header transfer-encoding can only be "chunked". Name a compression in content-encoding.',
);

const BY_ERROR_CODE: Partial<Record<string, Rejection>> = {
  ERR_HTTP_REQUEST_TIMEOUT: TOO_SLOW,
  HPE_CHUNK_EXTENSIONS_OVERFLOW: reject(413, "The extensions of a chunk of the body are too large."),
  HPE_INVALID_EOF_STATE: reject(400, "The connection closed before the request was complete."),
  HPE_INVALID_METHOD: reject(400, "The request does not start with a method that this server knows."),
  HPE_PAUSED_H2_UPGRADE: reject(400, "This server does not speak HTTP/2. Use HTTP/1.1."),
};

/** Finds errors that Node's parser accepts but that filters would misread. */
export function protocolErrorInHead({
  url,
  httpVersion,
  headers,
  rawHeaders,
}: IncomingMessage): Rejection | undefined {
  const { host } = headers;
  if (host === undefined) {
    if (httpVersion === "1.1") return NO_HOST;
  } else if (repeatsHost(rawHeaders)) return REPEATED_HOST;
  else if (!isValidHost(host)) return MALFORMED_HOST;
  if (url!.includes("#")) return FRAGMENT;
  // Node decodes only chunked, so bytes in any other transfer coding would be mistaken for the body.
  const coding = headers["transfer-encoding"];
  return coding === undefined || coding.toLowerCase() === "chunked" ? undefined : TRANSFER_CODING;
}

/** Node keeps only the first `Host` line in `headers`. */
function repeatsHost(rawHeaders: readonly string[]): boolean {
  let count = 0;
  for (let i = 0; i < rawHeaders.length; i += 2) {
    const name = rawHeaders[i]!;
    if (name.length === 4 && (name === "Host" || name === "host" || name.toLowerCase() === "host")) count++;
  }
  return count > 1;
}

/** RFC 9112 section 6.1: an HTTP/1.0 proxy does not support chunked, so it may disagree on where the body ends. */
export function hasUnsafeFraming({ httpVersion, headers }: IncomingMessage): boolean {
  return httpVersion !== "1.1" && headers["transfer-encoding"] !== undefined;
}

export function headTooLarge(limit: number): Rejection {
  return reject(431, `The target and headers are larger than the limit of ${limit} bytes.`);
}

/** An error of the "clientError" event. */
interface ClientError extends NodeJS.ErrnoException {
  readonly reason?: string;
  /** The bytes that were being parsed. */
  readonly rawPacket?: Buffer;
}

const START_OF_TARGET = /^[A-Z-]+ (\/\S*)/;

/** The rejection for an error of the "clientError" event. `undefined` where the connection itself failed. */
export function protocolErrorOf(
  error: ClientError,
  urlSize: number,
  maxHeaderSize: number,
): Rejection | undefined {
  if (error.code === "HPE_HEADER_OVERFLOW") {
    const target = START_OF_TARGET.exec(error.rawPacket?.toString("latin1") ?? "")?.[1] ?? "";
    return target.length > urlSize ? urlTooLong(urlSize) : headTooLarge(maxHeaderSize);
  }
  const { code = "", reason = code } = error;
  if (!code.startsWith("HPE_")) return BY_ERROR_CODE[code];
  return BY_ERROR_CODE[code] ?? reject(400, `The request is not valid HTTP: ${reason}.`);
}
