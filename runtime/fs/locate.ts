// From a request's path to a place under the root. Each file has one spelling, so that no other one
// can lead around a guard that was written for its path.
import { readdir, realpath } from "node:fs/promises";
import { join, sep } from "node:path";
import { rejectionFor } from "./rejections.js";

/** Which symbolic links under the root are followed. */
export type Symlinks = "inside" | "all" | "none";

/** On Windows, a colon names a drive or a stream, and a last dot or space is dropped. */
const NOT_IN_A_NAME = process.platform === "win32" ? /[/\\\0:]|[. ]$/ : /[/\\\0]/;
const ENCODED_SLASH = /%2f/i;

/** Whether `name` can only mean an entry of the directory that it is looked up in. */
export function isPlainName(name: unknown): name is string {
  return (
    typeof name === "string" && name !== "" && name !== "." && name !== ".." && !NOT_IN_A_NAME.test(name)
  );
}

/** The names in `tail`, which is the decoded end of `path`. `undefined` where they can be no file's. */
export function namesIn(tail: string, path: string): string[] | undefined {
  if (tail === "") return [];
  const names = tail.split("/");
  // Decoding has made %2F look like a separator, which it was not for the filters that saw this path.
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

/** The real path of `names` under `root`. `undefined` where there is none, or `symlinks` forbids the way to it. */
export async function locate(
  root: string,
  names: readonly string[],
  symlinks: Symlinks,
): Promise<string | undefined> {
  try {
    const written = join(root, ...names);
    const real = await realpath(written);
    if (real === written) return real;
    // The root is looked up each time, because a deployment may point it somewhere new.
    const realRoot = await realpath(root);
    if (real === join(realRoot, ...names)) return real;
    return symlinks === "none" ? undefined : await walk(realRoot, names, symlinks);
  } catch (error) {
    // Even "no permission" may be about a place outside the root, so it is not told apart from "missing".
    rejectionFor(error);
    return undefined;
  }
}

/** Where the real path is not the written one, tells a link that may be followed from everything else. */
async function walk(root: string, names: readonly string[], symlinks: Symlinks): Promise<string | undefined> {
  const inside = join(root, sep);
  let directory = root;
  for (const name of names) {
    const written = join(directory, name);
    const real = await realpath(written);
    if (symlinks !== "all" && real !== root && !real.startsWith(inside)) return undefined;
    // macOS and Windows also find a name in another letter case or Unicode form, or by its short name.
    if (real !== written && !(await readdir(directory)).includes(name)) return undefined;
    directory = real;
  }
  return directory;
}
