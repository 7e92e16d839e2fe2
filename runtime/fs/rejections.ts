// What the file system's errors mean for a request.
import { holds, reject, Rejection } from "../errors/rejection.js";

/** Ranks as a path that no route has, so `fallback` goes on and any other alternative's rejection wins. */
export const NO_FILE = new Rejection(404, {
  detail: "No file has this path.",
  unmatched: true,
  absent: true,
});

const UNREADABLE = reject(403, "The server has no permission to read this file.");

/** Each of these can come from nothing more than the name that a client sent. */
const MISSING = new Set([
  "ENOENT",
  "ENOTDIR",
  "ENAMETOOLONG",
  "ELOOP",
  "EISDIR",
  "EINVAL",
  "EILSEQ",
  "ENXIO",
]);
const FORBIDDEN = new Set(["EACCES", "EPERM"]);

/** Throws what is the server's own trouble, such as a failing disk or too many open files. */
export function rejectionFor(error: unknown): Rejection {
  // It may also be whatever the function in `cacheControl` threw.
  const isAmong = (codes: ReadonlySet<unknown>): boolean =>
    holds(() => codes.has((error as NodeJS.ErrnoException).code));
  if (isAmong(MISSING)) return NO_FILE;
  if (isAmong(FORBIDDEN)) return UNREADABLE;
  throw error;
}
