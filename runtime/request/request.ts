import type { X509Certificate } from "node:crypto";
import type { Readable } from "node:stream";
import type { BodyFlow, BodySink } from "./body/body-flow.js";
import type { RequestBody } from "./body/request-body.js";
import type { Reply } from "../reply/reply.js";
import type { Upgrade } from "./upgrade.js";

/** Where a request came from. */
export interface RemoteAddress {
  /** An IPv4 or IPv6 address. */
  readonly address: string;
  /** `undefined` if the address came from a proxy's header. */
  readonly port: number | undefined;
}

/** A request, as wrappers and `onError` see it. */
export interface HttpRequest {
  readonly method: string;
  /** The path as it was sent: not decoded, and without the query. */
  readonly path: string;
  /** The query as it was sent, without the `?`. Empty where there is none. */
  readonly query: string;
  /** Such as "1.1" or "2". `undefined` in a fetch handler, where the version is unknown. */
  readonly httpVersion: string | undefined;
  /**
   * The client: the connection's peer, or the address from a trusted proxy. `undefined` if unknown, as on a Unix
   * socket.
   */
  readonly remote: RemoteAddress | undefined;
  /** Aborts if the client disconnects before the reply is complete. */
  readonly signal: AbortSignal;
  /** The id that the `requestId` wrapper gave the request, if there is one. */
  readonly id?: string;
  /** The value of a header, by its name in any letter case. */
  header(name: string): string | undefined;
}

/** The client's certificate from the TLS handshake, or the reason that it failed verification. */
export type Credentials = { readonly certificate: X509Certificate } | { readonly fault: string };

/** The result of running the filters on a request. `Exchange` implements it. */
export interface RequestSummary {
  readonly request: Incoming;
  readonly route: string | undefined;
  readonly failure: { readonly error: unknown } | undefined;
}

/** Calls `work` in an async context that was captured earlier, with its `AsyncLocalStorage` stores. */
export type RunInContext = <R>(work: () => R) => R;

type LastObserver = (reply: Reply, summary: RequestSummary) => Reply;

const SCHEME_AND_AUTHORITY = /^[a-z][a-z0-9+.-]*:\/\/([^/?]*)/i;

const closeConnection: LastObserver = (reply) => reply.withHeader("connection", "close");

/** The host and port of a target in absolute form, as a list of one or none. */
export function hostsInTarget(target: string): string[] {
  return SCHEME_AND_AUTHORITY.exec(target)?.slice(1) ?? [];
}

/** A request as filters see it. Each transport has a subclass, which holds all transport-specific code. */
export abstract class Incoming implements HttpRequest {
  readonly method: string;
  readonly path: string;
  readonly query: string;
  /** Observers that run after all others, whichever alternative produced the reply. */
  lastObservers: LastObserver[] | undefined;
  /** Set once the reply is decided. Filters that a timeout abandoned may still be running. */
  answered = false;
  /** Set by `bodyOf`, so that a program with no body filter does not bundle the code that reads bodies. */
  body: RequestBody | undefined;
  bodyReleased = false;
  // These two are only declared, so that a request without the wrappers that set them does not pay for them.
  declare id?: string;
  /** The async context of the wrapper that decided the reply. */
  declare inContext?: RunInContext;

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

  /** Every host that the request names, not validated: in its target or `:authority`, and in `Host` lines. */
  abstract hosts(): string[];

  /** Starts reading the body, without decoding it. Called at most once. */
  abstract openBody(): Readable;

  /** Starts reading a body that has no content coding. A transport may have this as a cheaper `openBody`. */
  flowBody?(sink: BodySink): BodyFlow;

  /** Returns the body as sent, without opening it, if all of its `length` bytes are buffered. */
  takeArrived?(length: number): Buffer | undefined;

  /** Whether `takeArrived` is worth a try. */
  get mayHaveArrived(): boolean {
    return false;
  }

  header(name: string): string | undefined {
    return this.headerValue(name.toLowerCase());
  }

  /** `undefined` if the client sent no certificate. */
  get credentials(): Credentials | undefined {
    return undefined;
  }

  /**
   * For taking over the connection. "unfit" if this request cannot be upgraded, `undefined` if the transport
   * cannot.
   */
  get upgrade(): Upgrade | "unfit" | undefined {
    return undefined;
  }

  /** Whether it is pipelined behind another request, which may delay its body. */
  get isQueued(): boolean {
    return false;
  }

  /** The mount path under an outer server, if the client requested it with no trailing slash and `path` is `/`. */
  get bareMountPath(): string | undefined {
    return undefined;
  }

  /** Whether a stream has consumed bytes of the body, so that no other alternative can read it. */
  get bodyTaken(): boolean {
    return this.body?.taken === true;
  }

  /** Adds `Connection: close` to whichever reply is sent, which closes an HTTP/1 connection. */
  closeAfterReply(): void {
    (this.lastObservers ??= []).push(closeConnection);
  }

  /** Discards the rest of a partly read body. Called once the reply has been sent. */
  releaseBody(): void {
    this.bodyReleased = true;
    this.body?.release();
  }
}
