import { foreignKind, shareClass } from "../copies/identity.js";
import {
  headerValue,
  mergeHeaders,
  type HeaderList,
  type HeadersInit,
  type HeaderValue,
} from "../message/headers.js";
import { refuseInReply } from "../message/json.js";
import { usageError } from "../usage/usage-error.js";
import { adaptOnFirstUse } from "../copies/legacy-caller.js";
import { setCookieLine, type CookieOptions } from "../message/set-cookie.js";

export interface Chunks extends AsyncIterable<string | Uint8Array> {
  /**
   * Marks a stream that never ends by itself. A closing server ends it instead of waiting for it.
   * @internal
   */
  readonly endless?: boolean;
}

export type ReplyBody = string | Uint8Array | Chunks | undefined;

/**
 * A status, headers and a body. Immutable: each `with` method returns a new reply. The type parameters
 * describe the content to tools that read an API's types.
 */
export class Reply<Content = unknown, Status extends number = number, Media extends string = string> {
  static {
    shareClass(this, "Reply", (value) => "fields" in value);
    adaptOnFirstUse(this.prototype);
  }

  /** Exists in types only. */
  declare readonly "~weft/reply": { readonly content: Content; readonly media: Media };

  readonly status: Status;
  /** What is sent: text, bytes, a stream of either, or nothing. JSON is already text. */
  readonly body: ReplyBody;
  /** @internal */
  readonly fields: HeaderList;

  /** The class is exported for `instanceof`. Make a reply with `reply`. */
  constructor(useReplyInstead: { readonly "~weft/internal": never });
  /** @internal */
  constructor(status: Status, headerList: HeaderList, body: ReplyBody);
  /** @internal */
  constructor(status: Status, headerList: HeaderList = [], body?: ReplyBody) {
    this.status = status;
    this.fields = headerList;
    this.body = body;
  }

  /** The value of a header, with several lines joined by commas. */
  header(name: string): string | undefined {
    return headerValue(this.fields, name.toLowerCase());
  }

  /** For loggers. Throws if this reply is serialised inside another reply's JSON. */
  toJSON(): { status: number } {
    refuseInReply("a reply as JSON. Return it by itself.");
    return { status: this.status };
  }

  withStatus<const To extends number>(status: To): Reply<Content, To, Media> {
    return new Reply(checkStatus(status), this.fields, this.body);
  }

  /**
   * Sets a header, or removes it if `value` is `undefined`. `Set-Cookie` is appended; other headers are
   * replaced.
   *
   * `Content-Length` is set automatically. Your own is kept only for a stream, or for a HEAD reply with no body.
   */
  withHeader(name: string, value: HeaderValue): Reply<Content, Status, Media> {
    return this.withHeaders({ [name]: value });
  }

  /** `withHeader` for each of `headers`. */
  withHeaders(headers: HeadersInit): Reply<Content, Status, Media> {
    return new Reply(this.status, mergeHeaders(this.fields, headers), this.body);
  }

  /**
   * Sets a cookie, with its value percent-encoded. By default it is `HttpOnly` and `SameSite=Lax`, on `/`.
   *
   * @example redirect("/", 303).withCookie("session", id, { maxAge: 3600, secure: true })
   */
  withCookie(name: string, value: string, options: CookieOptions = {}): Reply<Content, Status, Media> {
    return this.withHeader("set-cookie", setCookieLine(name, value, options));
  }

  /** Clears a cookie. Give the `path` and `domain` that it was set with. */
  withoutCookie(name: string, options: CookieOptions = {}): Reply<Content, Status, Media> {
    return this.withCookie(name, "", { ...options, maxAge: 0, expires: new Date(0) });
  }
}

/** Converts a reply from any package copy to an instance of this copy's class. */
export function ownReply(reply: Reply): Reply {
  if (reply.constructor === Reply || !foreignKind(reply)) return reply;
  return new Reply(reply.status, reply.fields, reply.body);
}

export function checkStatus<Status extends number>(status: Status): Status {
  if (Number.isInteger(status) && status >= 200 && status <= 599) return status;
  throw usageError("A reply", "a status from 200 to 599", status);
}

export function isStreamed(body: ReplyBody): body is Chunks {
  return typeof body === "object" && !(body instanceof Uint8Array);
}

/** RFC 9110 forbids content for these statuses. */
export function forbidsBody(status: number): boolean {
  return status === 204 || status === 205 || status === 304;
}
