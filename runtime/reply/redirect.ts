import { usageError } from "../usage/usage-error.js";
import { Reply } from "./reply.js";

export type RedirectStatus = 301 | 302 | 303 | 307 | 308;

const STATUSES: readonly number[] = [301, 302, 303, 307, 308];

/** Characters that must be percent-encoded in a URL. Existing escapes are kept. */
const UNSAFE = /%(?![0-9a-f]{2})|[^!#-;=?-[\]_a-z~]+/gi;

/**
 * Sends the client to `location`, with 302 by default. 301 and 308 are permanent; 307 and 308 keep the method
 * and body; 303 always leads to a GET. Characters that a URL cannot hold are percent-encoded.
 *
 * @example redirect("/todos", 303)
 */
export function redirect<const Status extends RedirectStatus = 302>(
  location: string | URL,
  status: Status = 302 as Status,
): Reply<undefined, NoInfer<Status>, never> {
  if (!STATUSES.includes(status))
    throw usageError("redirect", "the status 301, 302, 303, 307 or 308", status);
  if (typeof location !== "string" && !(location instanceof URL))
    throw usageError("redirect", "a URL", location);
  // The UTF-8 round trip replaces lone surrogates, which make encodeURIComponent throw.
  const encoded = String(location).replace(UNSAFE, (text) =>
    encodeURIComponent(Buffer.from(text).toString()),
  );
  return new Reply(status, ["location", encoded], undefined);
}
