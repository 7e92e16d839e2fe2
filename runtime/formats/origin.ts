// Distinguishes same-origin requests from cross-origin ones.
import type { Incoming } from "../request/request.js";
import { authorityOf } from "./authority.js";

/** Whether `origin`, as a browser writes it, is the one that `request` is addressed to. */
export function isOwnOrigin(origin: string, request: Incoming): boolean {
  const authority = authorityOf(request);
  if (typeof authority !== "string") return false;
  // A proxy may have terminated TLS, so an https origin can be our own even on an unencrypted connection.
  if (origin === `https://${authority.replace(/:443$/, "")}`) return true;
  return request.scheme === "http" && origin === `http://${authority}`;
}
