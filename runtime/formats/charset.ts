// Decodes bytes using the charset labels of the Encoding Standard. Invalid bytes are an error, never replaced.
import { isUtf8 } from "node:buffer";
import { reject, Rejection } from "../errors/rejection.js";

export interface Charset {
  readonly name: string;
  /** `undefined` where the bytes are not valid. */
  decode(bytes: Buffer): string | undefined;
}

function createCharset(label: string): Charset {
  const decoder = new TextDecoder(label, { fatal: true, ignoreBOM: true });
  // Unless it is streaming, Node reads windows-1252 as Latin-1 and loses the euro sign and curly quotes.
  const options = { stream: decoder.encoding === "windows-1252" };
  return {
    name: decoder.encoding.toUpperCase(),
    decode(bytes) {
      try {
        return decoder.decode(bytes, options);
      } catch {
        return undefined;
      }
    },
  };
}

export const UTF_8: Charset = {
  name: "UTF-8",
  decode(bytes) {
    const text = bytes.toString();
    // Invalid bytes decode to U+FFFD, but valid input may contain that character too.
    return !text.includes("\ufffd") || isUtf8(bytes) ? text : undefined;
  },
};

/** The charset that a `Content-Type` names, or a 415. UTF-8 where it names none. */
export function charsetNamed(label: string | undefined): Charset | Rejection {
  if (label === undefined || label.toLowerCase() === "utf-8") return UTF_8;
  try {
    return createCharset(label);
  } catch {
    return reject(415, `The charset "${label}" is not supported. Use UTF-8.`);
  }
}

const BYTE_ORDER_MARKS: readonly (readonly [label: string, mark: readonly number[]])[] = [
  ["utf-8", [0xef, 0xbb, 0xbf]],
  ["utf-32le", [0xff, 0xfe, 0, 0]],
  ["utf-32be", [0, 0, 0xfe, 0xff]],
  ["utf-16le", [0xff, 0xfe]],
  ["utf-16be", [0xfe, 0xff]],
];

/** Decodes a body. As in browsers, a byte-order mark is removed and overrides the declared charset. */
export function decodeBody(bytes: Buffer, declared: Charset): string | Rejection {
  const mayBeMarked = bytes[0] === 0 || bytes[0]! >= 0xef;
  const marked = mayBeMarked
    ? BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))
    : undefined;
  const charset = marked ? charsetNamed(marked[0]) : declared;
  if (charset instanceof Rejection) return charset;
  return (
    charset.decode(marked ? bytes.subarray(marked[1].length) : bytes) ??
    reject(
      400,
      `The body has bytes that are not valid ${charset.name}. Send UTF-8, or name the charset in Content-Type.`,
    )
  );
}
