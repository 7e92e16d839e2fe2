// A path is split first and then decoded, once, so an encoded slash never separates segments.
import { reject, type Rejection } from "../errors/rejection.js";

export const BROKEN_ESCAPE = reject(
  400,
  'The path has a "%" that does not start an escape of UTF-8 text. Write a percent sign as %25.',
);

/** The index where the last segment ends, ignoring one trailing slash. */
export function segmentsEnd(path: string): number {
  return path.endsWith("/") ? path.length - 1 : path.length;
}

/** Returns `undefined` for invalid percent-encoding. */
export function decodeSegment(raw: string): string | undefined {
  if (!raw.includes("%")) return raw;
  try {
    return decodeURIComponent(raw);
  } catch {
    return undefined;
  }
}

export function splitPath(path: string): (string | undefined)[] {
  return path.slice(0, segmentsEnd(path)).split("/").slice(1).map(decodeSegment);
}

/** The decoded path after its first `count` segments and their slashes. */
export function remainderOf(path: string, count: number): string | Rejection {
  const parts = path.split("/");
  return decodeSegment(parts.slice(count + 1).join("/")) ?? BROKEN_ESCAPE;
}
