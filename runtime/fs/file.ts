import { stat } from "node:fs/promises";
import { extractor } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import { NO_FILE, rejectionFor } from "./rejections.js";
import type { FileReply } from "./file-reply.js";
import { pathOf, settingsOf, type FileOptions } from "./options.js";
import { FILE_ANSWERS, sendFile } from "./send.js";

/**
 * Extracts a reply with the file at `path`, whatever the request's path and method. The reply follows
 * conditional and range headers, so it may be a 206, 304, 412 or 416. Rejects with 404 where there is no such
 * regular file, and with 403 where it may not be read. A relative path starts at the working directory.
 *
 * The file need not exist at start-up. `Content-Type` comes from its extension. A malformed `Range` is ignored, and
 * a matching `If-None-Match` gives 412 on a method other than GET and HEAD.
 *
 * @example route`GET /` & file("public/index.html")
 */
export function file(path: string | URL, options: FileOptions = {}): Filter<[FileReply]> {
  const real = pathOf("file", path);
  const settings = settingsOf("file", options);
  return extractor(
    ({ request }) =>
      stat(real)
        .then(async (stats) => (stats.isFile() ? sendFile({ path: real, real }, request, settings) : NO_FILE))
        .catch(rejectionFor),
    { answers: FILE_ANSWERS, rejects: [403, 404] },
  );
}
