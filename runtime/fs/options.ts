// Validates the arguments of `file` and `dir` and applies their defaults.
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { mergeHeaders, type HeaderList } from "../message/headers.js";
import { checkOptions, usageError } from "../usage/usage-error.js";
import { isPlainName, type Symlinks } from "./locate.js";
import { ValidatorCache } from "./validators.js";

export interface FileOptions {
  /**
   * The `Cache-Control` header, or a function that returns it for a file's absolute path. `false` sends none.
   * `"no-cache"` by default: clients keep a copy, and revalidate it on each use.
   */
  readonly cacheControl?: string | false | ((path: string) => string | false);
  /**
   * Whether to send `Last-Modified` and evaluate date preconditions. True by default. Turn it off if a build gives
   * every version of a file the same modification time.
   *
   * The date is the mtime or, if the content changes and the mtime does not advance, the time when the server
   * noticed. That is forgotten on restart, so a client that sends only a date, like `curl -z`, would keep the old
   * file. Browsers also send the `ETag`, which takes precedence.
   */
  readonly lastModified?: boolean;
  /**
   * Up to this many bytes, 16 MiB by default, a file's `ETag` is a hash of its content, and so is the same on
   * every server. A larger file's comes from its metadata, and differs between copies.
   *
   * The hash detects a replacement with the same size and mtime. `Infinity` hashes every file.
   */
  readonly maxHashSize?: number;
}

export interface DirOptions extends FileOptions {
  /** The file served for a directory. `"index.html"` by default. With `false`, a directory is a 404. */
  readonly index?: string | false;
  /**
   * Which names that start with a dot are served: all for `true`, none for `false`, or those in a list, at any depth.
   * By default, only `.well-known` directly under the root.
   */
  readonly dotfiles?: boolean | readonly string[];
  /**
   * Which symbolic links under the root are followed: those that stay `"inside"` it (the default), `"all"`,
   * or `"none"`. Any other is a 404.
   *
   * With `"inside"`, a request also may not name a directory outside the root on its way back in. The root itself
   * may always be a link.
   */
  readonly symlinks?: "inside" | "all" | "none";
}

export interface Settings {
  readonly cacheHeaders: (path: string) => HeaderList;
  readonly index: string | false;
  /** `depth` is 0 for a name directly under the root. */
  readonly isHidden: (name: string, depth: number) => boolean;
  readonly symlinks: Symlinks;
  readonly validators: ValidatorCache;
}

type Kind = "file" | "dir";

const FILE_OPTIONS = ["cacheControl", "lastModified", "maxHashSize"];
const KNOWN = { file: FILE_OPTIONS, dir: [...FILE_OPTIONS, "index", "dotfiles", "symlinks"] };

export function settingsOf(kind: Kind, options: DirOptions): Settings {
  checkOptions(kind, options, KNOWN[kind]);
  const { cacheControl = "no-cache", index = "index.html", dotfiles, symlinks = "inside" } = options;
  const { lastModified = true, maxHashSize = 16 * 1024 * 1024 } = options;
  if (index !== false && !isPlainName(index)) {
    throw usageError("The option index", 'false or a file name with no slash, such as "index.html"', index);
  }
  if (!["inside", "all", "none"].includes(symlinks)) {
    throw usageError("The option symlinks", '"inside", "all" or "none"', symlinks);
  }
  if (typeof lastModified !== "boolean")
    throw usageError("The option lastModified", "true or false", lastModified);
  if (maxHashSize !== Infinity && !(Number.isSafeInteger(maxHashSize) && maxHashSize >= 0)) {
    throw usageError("The option maxHashSize", "a number of bytes, or Infinity", maxHashSize);
  }
  return {
    cacheHeaders: cachePolicy(cacheControl),
    index,
    isHidden: dotfilePolicy(dotfiles),
    symlinks,
    validators: new ValidatorCache(maxHashSize, lastModified),
  };
}

function cachePolicy(option: NonNullable<FileOptions["cacheControl"]>): Settings["cacheHeaders"] {
  if (typeof option === "function") return (path) => cacheHeaders(option(path));
  const headers = cacheHeaders(option);
  return () => headers;
}

function cacheHeaders(value: unknown): HeaderList {
  if (value === false) return [];
  if (typeof value === "string") return mergeHeaders([], { "cache-control": value });
  throw usageError("The option cacheControl", 'false or a header value such as "max-age=3600"', value);
}

function dotfilePolicy(option: unknown): Settings["isHidden"] {
  // RFC 8615 reserves /.well-known/ for files that are meant to be public.
  if (option === undefined)
    return (name, depth) => name.startsWith(".") && !(depth === 0 && name === ".well-known");
  if (option === true) return () => false;
  const names: unknown[] = option === false ? [] : Array.isArray(option) ? option : [undefined];
  for (const name of names) {
    if (isPlainName(name) && name.startsWith(".")) continue;
    throw usageError(
      "The option dotfiles",
      'a boolean or a list of names such as [".well-known"]',
      name ?? option,
    );
  }
  const allowed = new Set(names);
  return (name) => name.startsWith(".") && !allowed.has(name);
}

/** Resolves to an absolute path. It need not exist yet, but if it does it must be of the expected kind. */
export function pathOf(kind: Kind, given: string | URL): string {
  const text = given instanceof URL ? given.href : given;
  const isUrl = given instanceof URL || /^[a-z]{2,}:\/\//i.test(text);
  if (
    typeof text !== "string" ||
    text === "" ||
    text.includes("\0") ||
    (isUrl && !text.startsWith("file:"))
  ) {
    throw usageError(kind, 'a path or a file URL, such as new URL("public", import.meta.url)', text);
  }
  const path = resolve(isUrl ? fileURLToPath(text) : text);
  const found = kindAt(path);
  if (found === undefined || found === kind) return path;
  throw new TypeError(
    kind === "dir"
      ? `dir expects a directory, but ${path} is a file. Serve it with file.`
      : `file expects a file, but ${path} is a directory. Serve it with dir.`,
  );
}

function kindAt(path: string): Kind | undefined {
  try {
    return statSync(path).isDirectory() ? "dir" : "file";
  } catch {
    return undefined;
  }
}
