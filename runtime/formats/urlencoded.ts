// application/x-www-form-urlencoded, as the URL Standard parses it, except that bytes which are not valid
// in the charset are refused instead of being replaced, and line breaks around the whole are ignored.
import { reject, type Rejection } from "../errors/rejection.js";
import { UTF_8, type Charset } from "./charset.js";

/** A key that was sent more than once has an array. */
export type TextFields = Record<string, string | string[]>;

const NEEDS_DECODING = /[%+\x80-\xff]/;
const PERCENT = 0x25;
const PLUS = 0x2b;
const SPACE = 0x20;

/** Describes the input being parsed, for error replies. */
export interface FieldSource {
  /** Its name in error messages, as in "The query". */
  readonly subject: string;
  /** The status for too many keys. */
  readonly status: number;
}

/** `encoded` has one byte per character. Each occurrence of a repeated key counts towards `mostKeys`. */
export function parseUrlEncoded(
  encoded: string,
  { subject, status }: FieldSource,
  mostKeys: number,
  charset: Charset = UTF_8,
): TextFields | Rejection {
  encoded = trimmed(encoded);
  const fields: TextFields = {};
  // One search of the whole spares one for each key and value.
  const isLiteral = !NEEDS_DECODING.test(encoded);
  let count = 0;
  // `split` would allocate every pair before the limit could be checked.
  for (let start = 0, end: number; start < encoded.length; start = end + 1) {
    end = encoded.indexOf("&", start);
    if (end < 0) end = encoded.length;
    if (end === start) continue;
    if (++count > mostKeys) return reject(status, `${subject} has more keys than the limit of ${mostKeys}.`);
    const pair = encoded.slice(start, end);
    const equals = pair.indexOf("=");
    const rawKey = equals < 0 ? pair : pair.slice(0, equals);
    const rawValue = equals < 0 ? "" : pair.slice(equals + 1);
    const key = isLiteral ? rawKey : decode(rawKey, charset);
    const value = isLiteral ? rawValue : decode(rawValue, charset);
    if (key === undefined || value === undefined) {
      return reject(
        400,
        `${subject} has bytes that are not valid ${charset.name}, in the field "${key ?? rawKey}".`,
      );
    }
    addField(fields, key, value);
  }
  return fields;
}

/**
 * A form that is sent from a file ends in a line break, whereas one in a value is encoded. Spaces go only with a
 * line break. `trim` would also remove the byte 0xA0, which ends some UTF-8 characters.
 */
function trimmed(encoded: string): string {
  // Nearly every input starts and ends with a printing character.
  if (encoded === "" || (encoded.charCodeAt(0) > SPACE && encoded.charCodeAt(encoded.length - 1) > SPACE))
    return encoded;
  const isSpace = (at: number): boolean => " \t\r\n".includes(encoded[at]!);
  let start = 0;
  let end = encoded.length;
  while (end > 0 && isSpace(end - 1)) end--;
  while (start < end && isSpace(start)) start++;
  if (!/[\r\n]/.test(encoded.slice(0, start))) start = 0;
  if (!/[\r\n]/.test(encoded.slice(end))) end = encoded.length;
  return encoded.slice(start, end);
}

function decode(raw: string, charset: Charset): string | undefined {
  if (!NEEDS_DECODING.test(raw)) return raw;
  // Decode in place: `replace` would allocate memory for every escape.
  const bytes = Buffer.from(raw, "latin1");
  let size = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at]!;
    const escaped = byte === PERCENT ? hexDigit(bytes[at + 1]) * 16 + hexDigit(bytes[at + 2]) : NaN;
    if (Number.isNaN(escaped)) bytes[size++] = byte === PLUS ? SPACE : byte;
    else {
      bytes[size++] = escaped;
      at += 2;
    }
  }
  return charset.decode(bytes.subarray(0, size));
}

/** Returns NaN if the byte is not a hexadecimal digit. */
function hexDigit(byte: number = 0): number {
  if (byte >= 0x30 && byte <= 0x39) return byte - 0x30;
  const lower = byte | 0x20;
  return lower >= 0x61 && lower <= 0x66 ? lower - 0x61 + 10 : NaN;
}

function addField(fields: TextFields, key: string, value: string): void {
  const earlier = Object.hasOwn(fields, key) ? fields[key] : undefined;
  if (Array.isArray(earlier)) earlier.push(value);
  else if (earlier !== undefined) fields[key] = [earlier, value];
  else if (key !== "__proto__") fields[key] = value;
  // Assigning to `__proto__` would set the prototype.
  else Object.defineProperty(fields, key, { value, enumerable: true, writable: true, configurable: true });
}
