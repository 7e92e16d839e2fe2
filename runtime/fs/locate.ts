// Resolves a request path to a file under the root. Only one spelling of each path is accepted, so that another
// spelling cannot bypass a guard written for that path.
import { readdir, realpath } from "node:fs/promises";
import { join, sep } from "node:path";
import { rejectionFor } from "./rejections.js";

/** Which symbolic links under the root are followed. */
export type Symlinks = "inside" | "all" | "none";

/** On Windows, a colon names a drive or a stream, and a trailing dot or space is dropped. */
const NOT_IN_A_NAME = process.platform === "win32" ? /[/\\\0:]|[. ]$/ : /[/\\\0]/;
const ENCODED_SLASH = /%2f/i;

/** Whether `name` can only refer to a direct entry of the directory that it is looked up in. */
export function isPlainName(name: unknown): name is string {
  return (
    typeof name === "string" && name !== "" && name !== "." && name !== ".." && !NOT_IN_A_NAME.test(name)
  );
}

/** Splits `tail`, the decoded end of `path`, into names. Returns `undefined` if they cannot name a file. */
export function namesIn(tail: string, path: string): string[] | undefined {
  if (tail === "") return [];
  const names = tail.split("/");
  // After decoding, %2F looks like a separator, but the filters that matched this path did not treat it as one.
  if (
    path
      .split("/")
      .slice(-names.length)
      .some((raw) => ENCODED_SLASH.test(raw))
  )
    return undefined;
  if (names.at(-1) === "") names.pop();
  return names.every(isPlainName) ? names : undefined;
}

/** The real path of `names` under `root`. `undefined` if it does not exist, or `symlinks` forbids a link in it. */
export async function locate(
  root: string,
  names: readonly string[],
  symlinks: Symlinks,
): Promise<string | undefined> {
  try {
    const written = join(root, ...names);
    const real = await realpath(written);
    if (real === written) return real;
    // Resolve the root on each request, because a deployment may change its target.
    const realRoot = await realpath(root);
    if (real === join(realRoot, ...names)) return real;
    return symlinks === "none" ? undefined : await walk(realRoot, names, symlinks);
  } catch (error) {
    // A permission error may concern a path outside the root, so it is reported as "not found" too.
    rejectionFor(error);
    return undefined;
  }
}

/**
 * Resolves one name at a time, allowing only permitted links. Used when the real path differs from the requested
 * one.
 */
async function walk(root: string, names: readonly string[], symlinks: Symlinks): Promise<string | undefined> {
  const inside = join(root, sep);
  let directory = root;
  for (const name of names) {
    const written = join(directory, name);
    const real = await realpath(written);
    if (symlinks !== "all" && real !== root && !real.startsWith(inside)) return undefined;
    // macOS and Windows also match a name in another letter case or Unicode form, or by its short name.
    if (real !== written && !(await readdir(directory)).includes(name)) return undefined;
    directory = real;
  }
  return directory;
}
