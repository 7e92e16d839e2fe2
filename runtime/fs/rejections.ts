// Maps file system errors to rejections.
import { holds, reject, Rejection } from "../errors/rejection.js";

/** Ranked like an unmatched path, so `fallback` runs and any other alternative's rejection takes priority. */
export const NO_FILE = new Rejection(404, {
  detail: "No file has this path.",
  unmatched: true,
  absent: true,
});

const UNREADABLE = reject(403, "The server has no permission to read this file.");

/** Error codes that a client can cause just by the name that it requests. */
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

/** Rethrows server-side errors, such as a failing disk or too many open files. */
export function rejectionFor(error: unknown): Rejection {
  // `error` may also be any value that the `cacheControl` function threw.
  const isAmong = (codes: ReadonlySet<unknown>): boolean =>
    holds(() => codes.has((error as NodeJS.ErrnoException).code));
  if (isAmong(MISSING)) return NO_FILE;
  if (isAmong(FORBIDDEN)) return UNREADABLE;
  throw error;
}
