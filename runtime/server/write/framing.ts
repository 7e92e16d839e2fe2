// Computes the headers and body that are sent for a reply, on every transport.
import { discard } from "../../reply/chunks.js";
import { headerPairs, headerValue, type HeaderList } from "../../message/headers.js";
import { finalHeaders } from "../../reply/proxied.js";
import { forbidsBody, isStreamed, type Reply, type ReplyBody } from "../../reply/reply.js";

export interface Framed {
  /** Alternating names and values, in a new array. */
  readonly headers: string[];
  readonly body: ReplyBody;
  /** Whether the body is known to be ASCII text, which needs no encoding. */
  readonly isAscii: boolean;
}

/** Whether `reply` may still read the request's body, as an echo does. "100 Continue" must then precede its head. */
export function mayReadLater({ status, body }: Reply): boolean {
  return status < 300 && isStreamed(body);
}

export function frame({ status, fields: headers, body }: Reply, method: string): Framed {
  const forbidden = forbidsBody(status);
  if (typeof body === "string" && !forbidden && method !== "HEAD") {
    const size = Buffer.byteLength(body);
    return { headers: withLength(headers, String(size)), body, isAscii: size === body.length };
  }
  if (isStreamed(body)) headers = finalHeaders(body, headers);
  // A reply's own Content-Length is used only if we cannot compute it: for a stream, or a HEAD route with no body.
  const uncounted = isStreamed(body) || (body === undefined && method === "HEAD");
  let length: string | undefined;
  if (forbidden) length = status === 205 ? "0" : undefined;
  else if (uncounted) length = lastLength(headers) ?? (isKnownEmpty(body, headers) ? "0" : undefined);
  else length = body === undefined ? "0" : String(Buffer.byteLength(body));
  const isSent = !forbidden && method !== "HEAD";
  if (!isSent) discard(body);
  return { headers: withLength(headers, length), body: isSent ? body : undefined, isAscii: false };
}

/** `Transfer-Encoding` on a reply with no body says that GET would send one of unknown length. */
function isKnownEmpty(body: ReplyBody, headers: HeaderList): boolean {
  return body === undefined && headerValue(headers, "transfer-encoding") === undefined;
}

function lastLength(headers: HeaderList): string | undefined {
  return headerPairs(headers).findLast(([name]) => name === "content-length")?.[1];
}

/** Content-Length goes last: Node fails on a non-ASCII Content-Disposition that comes after it. */
function withLength(headers: HeaderList, length: string | undefined): string[] {
  if (headers.length === 2 && headers[0] === "content-type" && length !== undefined)
    return ["content-type", headers[1]!, "content-length", length];
  const sent: string[] = [];
  for (let i = 0; i < headers.length; i += 2) {
    const name = headers[i]!;
    if (name !== "content-length" && name !== "transfer-encoding") sent.push(name, headers[i + 1]!);
  }
  if (length !== undefined) sent.push("content-length", length);
  return sent;
}
