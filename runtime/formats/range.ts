// The Range header (RFC 9110, section 14).
import { trimHeaderText } from "./header-text.js";

/** From `start` up to, but not including, `end`. */
export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

const SPEC = /^(?:(\d+)-(\d*)|-(\d+))$/;
/** Each range costs a read and a set of part headers, so a request for more gets the whole file instead. */
const MAX_RANGES = 32;

/**
 * The ranges that lie within `size` bytes, which may be none. `undefined` where the header is to be ignored:
 * it is absent, malformed or in another unit, or it asks for too much.
 */
export function parseRanges(header: string | undefined, size: number): ByteRange[] | undefined {
  if (header?.slice(0, 6).toLowerCase() !== "bytes=") return undefined;
  const specs = header
    .slice(6)
    .split(",")
    .map(trimHeaderText)
    .filter((spec) => spec !== "");
  if (specs.length === 0 || specs.length > MAX_RANGES) return undefined;

  const ranges: ByteRange[] = [];
  for (const spec of specs) {
    const [matched, first, last, suffix] = SPEC.exec(spec) ?? [];
    if (matched === undefined) return undefined;
    // A suffix range of an empty file is satisfiable, but Content-Range cannot express it.
    if (size === 0 && Number(suffix) > 0) return undefined;
    const start = suffix === undefined ? Number(first) : Math.max(size - Number(suffix), 0);
    const end = last ? Math.min(Number(last) + 1, size) : size;
    if (start < end) ranges.push({ start, end });
  }
  return coalesce(ranges);
}

/** Merges overlapping or adjacent ranges, so that no byte is sent twice. If there are none, the order is kept. */
function coalesce(ranges: ByteRange[]): ByteRange[] {
  const joined: ByteRange[] = [];
  for (const range of ranges.toSorted((a, b) => a.start - b.start)) {
    const previous = joined.at(-1);
    if (!previous || range.start > previous.end) joined.push(range);
    else joined[joined.length - 1] = { start: previous.start, end: Math.max(previous.end, range.end) };
  }
  return joined.length === ranges.length ? ranges : joined;
}

export function contentRange({ start, end }: ByteRange, size: number): string {
  return `bytes ${start}-${end - 1}/${size}`;
}
