// Distinguishes same-origin requests from cross-origin ones.
import type { Incoming } from "../request/request.js";
import { usageError } from "../usage/usage-error.js";
import { authorityOf } from "./authority.js";

/** Whether `origin`, as a browser writes it, is the one that `request` is addressed to. */
export function isOwnOrigin(origin: string, request: Incoming): boolean {
  const authority = authorityOf(request);
  if (typeof authority !== "string") return false;
  // A proxy may have terminated TLS, so an https origin can be our own even on an unencrypted connection.
  if (origin === `https://${authority.replace(/:443$/, "")}`) return true;
  return request.scheme === "http" && origin === `http://${authority}`;
}

/** The origin as a browser sends it: in lower case, with no default port and no slash. */
export function checkOrigin(where: string, origin: string): string {
  const url = typeof origin === "string" && URL.canParse(origin) ? new URL(origin) : undefined;
  const bare = url && `${url.protocol}//${url.host}`;
  if (url?.host && !url.host.includes("*") && (url.href === bare || url.href === `${bare}/`)) return bare!;
  throw usageError(where, 'an origin such as "https://example.com", with no path or wildcard', origin);
}
