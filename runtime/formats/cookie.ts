// Parses the Cookie header (RFC 6265), leniently enough for what browsers send.
import { UTF_8 } from "./charset.js";

const NOT_ASCII = /[\x80-\xff]/;

/** The value of the first cookie called `name`, which is the one with the most specific path. */
export function findCookie(header: string, name: string): string | undefined {
  for (const pair of header.split(";")) {
    const equals = pair.indexOf("=");
    if (equals >= 0 && trim(pair.slice(0, equals)) === name) return decode(trim(pair.slice(equals + 1)));
  }
  return undefined;
}

/** Trims only spaces and tabs. `String.trim` also removes byte A0, which would let a cookie spoof `__Host-id`. */
function trim(text: string): string {
  const isBlank = (index: number): boolean => text[index] === " " || text[index] === "\t";
  let start = 0;
  let end = text.length;
  while (start < end && isBlank(start)) start++;
  while (end > start && isBlank(end - 1)) end--;
  return text.slice(start, end);
}

/** Other programs on the domain set cookies too, so invalid UTF-8 or percent-encoding is left unchanged. */
function decode(raw: string): string {
  const bare = raw.length > 1 && raw.startsWith('"') && raw.endsWith('"') ? raw.slice(1, -1) : raw;
  const text = (NOT_ASCII.test(bare) && UTF_8.decode(Buffer.from(bare, "latin1"))) || bare;
  if (!text.includes("%")) return text;
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
