// Tells a server's own pages from those of other origins.
import type { Incoming } from "../request/request.js";
import { authorityOf } from "./authority.js";

/** Whether `origin`, as a browser writes it, is the one that `request` is addressed to. */
export function isOwnOrigin(origin: string, request: Incoming): boolean {
  const authority = authorityOf(request);
  if (typeof authority !== "string") return false;
  // A proxy may have ended TLS, so a page on https can be our own even where this connection is plain.
  if (origin === `https://${authority.replace(/:443$/, "")}`) return true;
  return request.scheme === "http" && origin === `http://${authority}`;
}
