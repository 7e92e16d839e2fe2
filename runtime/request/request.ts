import type { X509Certificate } from "node:crypto";
import type { Readable } from "node:stream";
import type { RequestBody } from "./body/request-body.js";
import type { Reply } from "../reply/reply.js";
import type { Upgrade } from "./upgrade.js";

/** Where a request came from. */
export interface RemoteAddress {
  /** An IPv4 or IPv6 address. */
  readonly address: string;
  /** Absent where a proxy gave the address. */
  readonly port: number | undefined;
}

/** A request, as wrappers and `onError` see it. */
export interface HttpRequest {
  readonly method: string;
  /** The path as it was sent: not decoded, and without the query. */
  readonly path: string;
  /** The query as it was sent, without the `?`. Empty where there is none. */
  readonly query: string;
  /** Such as "1.1" or "2". `undefined` behind a fetch handler, which is not told. */
  readonly httpVersion: string | undefined;
  /** The client: the connection's peer, or whom a trusted proxy names. `undefined` where unknown, as on a Unix socket. */
  readonly remote: RemoteAddress | undefined;
  /** Aborts when the client leaves before the answer is complete. */
  readonly signal: AbortSignal;
  /** The value of a header, by its name in any letter case. */
  header(name: string): string | undefined;
}

/** What a client showed in the TLS handshake: a certificate that was verified, or why it was not. */
export type Credentials = { readonly certificate: X509Certificate } | { readonly fault: string };

/** How the filters dealt with a request. An `Exchange` is one. */
export interface RequestSummary {
  readonly request: Incoming;
  readonly route: string | undefined;
  readonly failure: { readonly error: unknown } | undefined;
}

type LastObserver = (reply: Reply, summary: RequestSummary) => Reply;

const SCHEME_AND_AUTHORITY = /^[a-z][a-z0-9+.-]*:\/\/([^/?]*)/i;

const closeConnection: LastObserver = (reply) => reply.withHeader("connection", "close");

/** The host and port of a target in absolute form, as a list of one or none. */
export function hostsInTarget(target: string): string[] {
  return SCHEME_AND_AUTHORITY.exec(target)?.slice(1) ?? [];
}

/** A request as filters see it. Each transport has a subclass, and only those know the transport. */
export abstract class Incoming implements HttpRequest {
  readonly method: string;
  readonly path: string;
  readonly query: string;
  /** Observers that see the reply last, whichever alternative gave it. */
  lastObservers: LastObserver[] | undefined;
  /** Set once the reply is decided. Filters that a timeout abandoned may still be running. */
  answered = false;
  /** Set by `bodyOf`, so that a program with no body filter does not bundle the code that reads bodies. */
  body: RequestBody | undefined;
  bodyReleased = false;

  constructor(method: string, target: string) {
    const relative = target.startsWith("/") ? target : target.replace(SCHEME_AND_AUTHORITY, "");
    const mark = relative.indexOf("?");
    this.method = method;
    this.path = (mark < 0 ? relative : relative.slice(0, mark)) || "/";
    this.query = mark < 0 ? "" : relative.slice(mark + 1);
  }

  abstract readonly signal: AbortSignal;
  abstract readonly httpVersion: string | undefined;
  abstract readonly remote: RemoteAddress | undefined;
  abstract readonly scheme: "http" | "https";
  /** The transport's own request object, to which an outer server may have attached `ext` values. */
  abstract readonly native: object;

  /** Like `header`, for a name that is already in lower case. */
  abstract headerValue(name: string): string | undefined;

  /** Every header, by its lower-case name. */
  abstract headerRecord(): Record<string, string>;

  /** Each host that the request names, unchecked: in its target or `:authority`, and in `Host` lines. */
  abstract hosts(): string[];

  /** Starts the body's bytes coming, as they were sent. Called at most once. */
  abstract openBody(): Readable;

  header(name: string): string | undefined {
    return this.headerValue(name.toLowerCase());
  }

  /** `undefined` where the client showed no certificate. */
  get credentials(): Credentials | undefined {
    return undefined;
  }

  /** The way to take the connection over: "unfit" where this request cannot, `undefined` where none here can. */
  get upgrade(): Upgrade | "unfit" | undefined {
    return undefined;
  }

  /** Whether it waits behind another request on its connection, which may keep its body from coming. */
  get isQueued(): boolean {
    return false;
  }

  /** Under an outer server, the path `/` may stand for this one, which the client wrote with no trailing slash. */
  get bareMountPath(): string | undefined {
    return undefined;
  }

  /** Whether a stream has taken bytes of the body, which no other alternative can then have. */
  get bodyTaken(): boolean {
    return this.body?.taken === true;
  }

  /** Makes the reply, whichever it is, close an HTTP/1 connection. */
  closeAfterReply(): void {
    (this.lastObservers ??= []).push(closeConnection);
  }

  /** Drops what is left of a body that was only partly read. Called once the answer is out. */
  releaseBody(): void {
    this.bodyReleased = true;
    this.body?.release();
  }
}
