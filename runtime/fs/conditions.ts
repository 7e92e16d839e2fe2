// Conditional requests (RFC 9110, section 13).
import { reject, type Rejection } from "../errors/rejection.js";
import type { Incoming } from "../request/request.js";
import { parseHttpDate } from "../formats/http-date.js";
import type { Validators } from "./validators.js";

const ENTITY_TAGS = /(?:W\/)?"[^"]*"/g;

const OTHER_TAG = reject(412, "The file's ETag is not one of those in If-Match.");
const SAME_TAG = reject(412, "The file matches If-None-Match.");
const MODIFIED = reject(412, "The file has changed since the date in If-Unmodified-Since.");

/** Evaluates the preconditions in the order of section 13.2.2. Returns `undefined` if the file should be sent. */
export function unmetCondition(
  request: Incoming,
  { etag, modified }: Validators,
): 304 | Rejection | undefined {
  const match = request.headerValue("if-match");
  if (match !== undefined) {
    if (!lists(match, [etag])) return OTHER_TAG;
  } else if (
    modified !== undefined &&
    modified > (parseHttpDate(request.headerValue("if-unmodified-since")) ?? Infinity)
  ) {
    return MODIFIED;
  }

  const reads = request.method === "GET" || request.method === "HEAD";
  const noneMatch = request.headerValue("if-none-match");
  if (noneMatch !== undefined) {
    if (!lists(noneMatch, [etag, `W/${etag}`])) return undefined;
    return reads ? 304 : SAME_TAG;
  }
  const since = parseHttpDate(request.headerValue("if-modified-since"));
  return reads && since !== undefined && modified !== undefined && modified <= since ? 304 : undefined;
}

/** Whether `Range` applies: only to GET, and only where `If-Range` names exactly this version. */
export function allowsRange(request: Incoming, { etag, modified }: Validators): boolean {
  if (request.method !== "GET") return false;
  const condition = request.headerValue("if-range");
  if (condition === undefined || condition === etag) return true;
  return modified !== undefined && parseHttpDate(condition) === modified;
}

function lists(header: string, tags: readonly string[]): boolean {
  return header === "*" || (header.match(ENTITY_TAGS)?.some((tag) => tags.includes(tag)) ?? false);
}
