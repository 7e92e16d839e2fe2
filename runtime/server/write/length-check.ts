// Checks a streamed reply against its Content-Length, on every transport.
import { headerValue, type HeaderList } from "../../message/headers.js";

/** Takes each chunk before it is sent, and `undefined` at the end. Throws if the stream is too long or too short. */
export type LengthCheck = (chunk: string | Uint8Array | undefined) => void;

/** Returns `undefined` if `headers` declare no length. */
export function lengthCheck(headers: HeaderList): LengthCheck | undefined {
  const declared = headerValue(headers, "content-length");
  if (declared === undefined) return undefined;
  const limit = Number(declared);
  let size = 0;
  return (chunk) => {
    size += Buffer.byteLength(chunk ?? "");
    if (chunk === undefined ? size === limit : size <= limit) return;
    throw new Error(`A streamed reply has Content-Length ${declared} but gave ${size} bytes.`);
  };
}
