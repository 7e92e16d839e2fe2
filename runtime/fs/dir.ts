import { stat } from "node:fs/promises";
import { join } from "node:path";
import { NEVER_REJECTS } from "../tree/metadata.js";
import { extractor, filterOf, treeOf } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import type { Rejection } from "../errors/rejection.js";
import type { Reply } from "../reply/reply.js";
import type { Incoming } from "../request/request.js";
import { get } from "../filters/method.js";
import { path as requestPath } from "../filters/path.js";
import { redirect } from "../reply/redirect.js";
import { NO_FILE, rejectionFor } from "./rejections.js";
import { FileReply } from "./file-reply.js";
import { locate, namesIn } from "./locate.js";
import { pathOf, settingsOf, type DirOptions, type Settings } from "./options.js";
import { FILE_ANSWERS, sendFile, type Target } from "./send.js";

/**
 * Consumes the rest of the request's path, and extracts a reply with that file under `path`, as `file` does.
 * A directory gives its index page, after a 301 that adds a missing trailing slash. Rejects with 404 for a
 * missing file, a dotfile other than `.well-known`, and anything outside `path`; with 405 unless the method is
 * GET or HEAD; with 403 where the file may not be read; and with 400 for a broken escape. `fallback` takes over
 * after the 404.
 *
 * The 301's location is relative and keeps the query. Anything in a directory that the process may not enter is a
 * 404.
 *
 * @example path("assets") & dir("public", { cacheControl: "max-age=3600" })
 */
export function dir(path: string | URL, options: DirOptions = {}): Filter<[FileReply]> {
  const root = pathOf("dir", path);
  const settings = settingsOf("dir", options);
  const incoming = extractor<Incoming>(({ request }) => request, NEVER_REJECTS);
  return filterOf({
    kind: "map",
    mayReject: true,
    isDirectory: true,
    inner: treeOf(get().and(requestPath.tail("path")).and(incoming), "dir"),
    handler: (tail, request) =>
      answer(root, tail as string, request as Incoming, settings).catch(rejectionFor),
    handlerMetadata: () => ({ answers: [...FILE_ANSWERS, { status: 301 }], rejects: [403, 404] }),
  });
}

async function answer(
  root: string,
  tail: string,
  request: Incoming,
  settings: Settings,
): Promise<FileReply | Rejection> {
  const names = namesIn(tail, request.path);
  if (!names || names.some(settings.isHidden)) return NO_FILE;
  const written = request.bareMountPath ?? request.path;
  const hasSlash = written.endsWith("/");
  if (!hasSlash) {
    const found = await find(root, names, settings);
    if (found !== "directory") return found ? sendFile(found, request, settings) : NO_FILE;
  }
  const index = settings.index === false ? undefined : await find(root, [...names, settings.index], settings);
  if (typeof index !== "object") return NO_FILE;
  return hasSlash
    ? sendFile(index, request, settings)
    : new FileReply(addSlash(written, request.query), index.path);
}

/** Checks the file type before opening anything: merely opening a FIFO or a device can have side effects. */
async function find(
  root: string,
  names: readonly string[],
  settings: Settings,
): Promise<Target | "directory" | undefined> {
  const real = await locate(root, names, settings.symlinks);
  if (real === undefined) return undefined;
  const stats = await stat(real);
  if (stats.isDirectory()) return "directory";
  return stats.isFile() ? { path: join(root, ...names), real } : undefined;
}

/** Redirects with a relative location, which cannot name another host and works behind a proxy that strips a prefix. */
function addSlash(path: string, query: string): Reply {
  return redirect(`.${path.slice(path.lastIndexOf("/"))}/${query && `?${query}`}`, 301);
}
