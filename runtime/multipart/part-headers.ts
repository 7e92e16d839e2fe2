// The header lines of one part.
import { HttpError } from "../errors/rejection.js";

/** The values of each header, keyed by lower-case name, with one byte per character. */
export type PartHeaders = ReadonlyMap<string, readonly string[]>;

const HEADER_LINE = /^([^:\r\n]+):[ \t]?([^\r\n]*)$/;
const FOLDED_LINE = /^[ \t][^\r\n]*$/;

/** Throws an `HttpError` of 400 for a line that is not a header. */
export function parsePartHeaders(lines: readonly string[]): PartHeaders {
  const headers = new Map<string, string[]>();
  let values: string[] | undefined;
  for (const line of lines) {
    if (values && FOLDED_LINE.test(line)) {
      values.push(values.pop()! + line);
      continue;
    }
    const [, name, value] = HEADER_LINE.exec(line) ?? [];
    if (name === undefined) {
      throw new HttpError(400, 'The multipart body has a part with a header line that is not "Name: value".');
    }
    values = headers.get(name.toLowerCase()) ?? [];
    values.push(value!);
    headers.set(name.toLowerCase(), values);
  }
  return headers;
}
