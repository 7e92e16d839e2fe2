// The absolute URL of a request.
import { reject, Rejection } from "../errors/rejection.js";
import type { Incoming } from "../request/request.js";
import { authorityOf, MALFORMED_HOST } from "./authority.js";

/**
 * What a URL parser would resolve, cut off or remove. The URL would then name another path than the one that was
 * routed, and `/open/../admin` would reach a handler's `/admin` without the guards of that route.
 */
const CHANGED_BY_PARSING = /^[^/]|[\\#]|[^!-\uffff]|\/(?:\.|%2e){1,2}(?:\/|$)/i;

const AMBIGUOUS_PATH = reject(
  400,
  'The path must start with "/", and have no "." or ".." segment, backslash, "#" or control character.',
);

/** The URL that the client asked for. `origin` replaces the connection's scheme and the request's host. */
export function requestUrl(request: Incoming, origin: string | undefined): string | Rejection {
  const path = pathAsSent(request);
  if (CHANGED_BY_PARSING.test(path)) return AMBIGUOUS_PATH;
  const authority = origin === undefined ? authorityOf(request) : undefined;
  if (authority instanceof Rejection) return authority;
  const query = request.query && `?${request.query.replaceAll("#", "%23")}`;
  // HTTP/1.0 does not require a host.
  const url = `${origin ?? `${request.scheme}://${authority ?? "localhost"}`}${path}${query}`;
  return URL.canParse(url) ? url : MALFORMED_HOST;
}

/** Express and Connect remove the path that a handler is mounted at, and keep the whole in `originalUrl`. */
function pathAsSent({ native, path, bareMountPath }: Incoming): string {
  const { originalUrl } = native as { originalUrl?: unknown };
  const whole = typeof originalUrl === "string" ? originalUrl.split("?", 1)[0]! : path;
  // If middleware rewrote the path, the rewritten one is what was routed.
  return bareMountPath ?? (whole.startsWith("/") && whole.endsWith(path) ? whole : path);
}
