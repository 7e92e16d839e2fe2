// A web `Request`, as filters see it.
import { finished, Readable } from "node:stream";
import { reject } from "../../errors/rejection.js";
import { isToken } from "../../message/headers.js";
import type { BodyFlow, BodySink } from "../../request/body/body-flow.js";
import { hostsInTarget, Incoming, type RemoteAddress } from "../../request/request.js";
import type { Context } from "../context/context.js";
import { targetOf } from "./target.js";
import { WebBodyFlow, WholeBodyFlow } from "./body-flows.js";
import type { BodyWatcher } from "./web-response.js";

/** How long an error reply waits for the rest of an upload. */
const LINGER_MS = 1000;

/** Whether `argument`, the second of a fetch handler, is one that `Bun.serve` or `Deno.serve` passes. */
export function isRuntimeArgument(argument: unknown): boolean {
  if (typeof argument !== "object" || argument === null) return false;
  return "requestIP" in argument || "remoteAddr" in argument;
}

/** A `Request` for GET cannot have a body. */
const CHUNKS_DROPPED = reject(
  400,
  "The header transfer-encoding announces a body, but the server passed none on.",
);

export class FetchRequest extends Incoming implements BodyWatcher {
  readonly httpVersion = undefined;
  #controller: AbortController | undefined;
  #complete = false;
  /** Set once reading has begun. Resolves when the runtime has passed on the last byte, or has failed. */
  #ended: (() => Promise<unknown>) | undefined;

  /** `isFromRuntime` says that `Bun.serve` or `Deno.serve` made the `Request`, and not an adapter or a test. */
  constructor(
    readonly native: Request,
    protected readonly context: Context,
    readonly isFromRuntime = true,
  ) {
    super(native.method, targetOf(native, isFromRuntime));
  }

  get remote(): RemoteAddress | undefined {
    return this.context.findClient(this.peer, this);
  }

  /** The other end of the connection, which a `Request` does not tell. */
  protected get peer(): RemoteAddress | undefined {
    return undefined;
  }

  get scheme(): "http" | "https" {
    return this.native.url.startsWith("https:") ? "https" : "http";
  }

  get signal(): AbortSignal {
    return this.#leaving.signal;
  }

  get left(): AbortSignal {
    return this.signal;
  }

  /** Runtimes report a disconnect in two ways: by aborting the request's signal, or by cancelling the response body. */
  get #leaving(): AbortController {
    if (this.#controller) return this.#controller;
    const controller = new AbortController();
    const { signal } = this.native;
    const leave = (): void => {
      // Deno also aborts its signal after a reply that was sent completely.
      if (!this.#complete) controller.abort();
    };
    if (signal.aborted) leave();
    else signal.addEventListener("abort", leave);
    return (this.#controller = controller);
  }

  /**
   * Whether the runtime's own server made the `Request` and takes the `Response`. It then holds a body to its
   * `Content-Length`, and writes that header for a reply.
   */
  get isDirect(): boolean {
    return false;
  }

  override header(name: string): string | undefined {
    // `Headers` throws for an invalid name. The other transports return `undefined`.
    return isToken(name) ? super.header(name) : undefined;
  }

  headerValue(name: string): string | undefined {
    const { native } = this;
    return native.headers.get(name) ?? (name === "host" ? hostsInTarget(native.url)[0] : undefined);
  }

  headerRecord(): Record<string, string> {
    return Object.fromEntries(
      ["host", ...this.native.headers.keys()].map((name) => [name, this.headerValue(name) ?? ""]),
    );
  }

  /** The outer server built the URL, so it cannot disagree with the client's `Host`. */
  hosts(): string[] {
    return [this.headerValue("host") ?? ""];
  }

  #unreadBody(): ReadableStream<Uint8Array> | null {
    const { body, bodyUsed } = this.native;
    if (!bodyUsed && !body?.locked) return body;
    throw new Error("The Request's body was already read. Pass the service an unread one, as clone() gives.");
  }

  openBody(): Readable {
    const body = this.#unreadBody();
    if (!body) return Readable.from([]);
    // An already aborted signal fails the stream before its reader has added an error listener.
    const source = Readable.fromWeb(body, { signal: this.signal }).on("error", () => {});
    this.#ended = () => new Promise((resolve) => finished(source.resume(), resolve));
    return source;
  }

  /** A Node stream around the body would cost more than all the rest of a small request. */
  override flowBody(sink: BodySink): BodyFlow {
    const takesNoBody = this.method === "GET" || this.method === "HEAD";
    if (takesNoBody && !this.native.body && this.headerValue("transfer-encoding")) sink.fail(CHUNKS_DROPPED);
    const flow =
      this.isDirect && !this.native.bodyUsed && sink.allowWhole()
        ? new WholeBodyFlow(this.native, sink)
        : new WebBodyFlow(this.#unreadBody(), this, sink);
    this.#ended = () => flow.finished();
    return flow;
  }

  /**
   * Drains the rest of a rejected upload, if the client sent `Connection: close`. Bun closes the connection as soon
   * as it has the reply. With unread bytes that causes a reset, and the client may lose the reply.
   */
  linger(): Promise<void> | undefined {
    if (this.headerValue("connection")?.toLowerCase() !== "close") return undefined;
    if (!this.#ended) {
      const { body, bodyUsed } = this.native;
      // Reading would send "100 Continue" to a client that is still holding its body back.
      if (!body || bodyUsed || body.locked || this.headerValue("expect")) return undefined;
      this.openBody();
    }
    this.releaseBody();
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, LINGER_MS);
      void this.#ended!().then(() => resolve(clearTimeout(timer)));
    });
  }

  complete(): void {
    this.#complete = true;
    this.releaseBody();
  }

  cancelled(): void {
    this.#leaving.abort();
    this.releaseBody();
  }

  failed(error: unknown): void {
    this.context.responder.report(error, this);
    this.releaseBody();
  }
}
