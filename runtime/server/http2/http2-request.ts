// An HTTP/2 request, and the code that writes its reply.
import type { IncomingHttpHeaders, ServerHttp2Stream } from "node:http2";
import type { Socket } from "node:net";
import { PassThrough, type Readable } from "node:stream";
import { discard } from "../../reply/chunks.js";
import { LONGEST_TIMER_MS } from "../../usage/usage-error.js";
import { isStreamed, type Reply } from "../../reply/reply.js";
import { Incoming, type Credentials, type RemoteAddress } from "../../request/request.js";
import type { Context } from "../context/context.js";
import type { Answerable } from "../write/respond.js";
import { frame, mayReadLater } from "../write/framing.js";
import { http2Headers } from "./headers.js";
import { Http2Writer, SLICE_SIZE } from "./http2-writer.js";
import { credentialsOf, isEncrypted, peerOf } from "../connection/peer.js";
import { writeStream } from "../write/write-stream.js";
import type { ReplyStream } from "../connection/stalled-connections.js";

/** How long an upload that was already answered may delay a shutdown. */
const SHUTDOWN_LINGER_MS = 1000;

/** After a reset with NO_ERROR, Node waits forever for pending writes or reads, and keeps the connection open. */
function dropIfReset(this: ServerHttp2Stream): void {
  if (this.closed && !this.rstCode && !this.writableFinished) process.nextTick(() => this.destroy());
}

export class Http2Request extends Incoming implements Answerable, ReplyStream {
  readonly httpVersion = "2";
  #leaving: AbortController | undefined;
  #writer: Http2Writer | undefined;
  #written = false;
  #invited = false;

  constructor(
    readonly native: ServerHttp2Stream,
    private readonly headers: IncomingHttpHeaders,
    private readonly socket: Socket,
    private readonly context: Context,
  ) {
    // CONNECT has no path, and like `OPTIONS *` it matches no route.
    super(headers[":method"]!, headers[":path"] ?? "*");
    // A stream that the client resets emits an error, which is not a server error.
    native
      .on("error", () => {})
      .on("aborted", dropIfReset)
      .on("end", dropIfReset);
  }

  get remote(): RemoteAddress | undefined {
    return this.context.findClient(peerOf(this.socket), this);
  }

  get scheme(): "http" | "https" {
    return isEncrypted(this.socket) ? "https" : "http";
  }

  override get credentials(): Credentials | undefined {
    return credentialsOf(this.socket);
  }

  get signal(): AbortSignal {
    return this.abortController.signal;
  }

  get isWaiting(): boolean {
    const stream = this.native;
    if (stream.destroyed) return false;
    // Flow control also blocks the empty frame that ends a stream.
    return stream.writableLength > 0 || (stream.writableEnded && stream.state.localClose === 0);
  }

  get completedWrites(): number {
    return this.#writer?.completedWrites ?? 0;
  }

  private get abortController(): AbortController {
    return (this.#leaving ??= this.#watchLeaving());
  }

  #watchLeaving(): AbortController {
    const controller = new AbortController();
    const stream = this.native;
    const check = (): void => {
      if (stream.aborted || !this.#written || stream.rstCode) controller.abort();
    };
    if (stream.closed || stream.destroyed) check();
    else stream.once("aborted", check).once("close", check);
    return controller;
  }

  headerValue(name: string): string | undefined {
    const value = name === "host" ? (this.headers.host ?? this.headers[":authority"]) : this.headers[name];
    return Array.isArray(value) ? value.join(", ") : value;
  }

  headerRecord(): Record<string, string> {
    const names = Object.keys(this.headers)
      .map((name) => (name === ":authority" ? "host" : name))
      .filter((name) => !name.startsWith(":"));
    return Object.fromEntries(names.map((name) => [name, this.headerValue(name)!]));
  }

  hosts(): string[] {
    return [this.headers[":authority"] ?? "", this.headers.host ?? ""];
  }

  openBody(): Readable {
    const stream = this.native;
    // A reset stream ends as if it were complete. This wrapper fails instead, so a partial body is never accepted.
    const body = new PassThrough();
    if (stream.closed || stream.destroyed) return body.destroy();
    this.#invite();
    let timer: NodeJS.Timeout | undefined;
    let unwatch: (() => void) | undefined;
    const closeAfter = (delay: number): void => {
      clearTimeout(timer);
      timer = setTimeout(() => stream.close(), delay).unref();
    };
    stream.once("finish", () => {
      if (body.writableEnded || body.destroyed) return;
      // The reply is sent and the rest of the body is discarded. A reset with NO_ERROR asks the client to stop
      // sending.
      const patience = Math.min(this.context.limits.bodyTimeout, LONGEST_TIMER_MS);
      closeAfter(patience);
      unwatch = this.context.shutdown.watch(() => closeAfter(Math.min(patience, SHUTDOWN_LINGER_MS)));
    });
    const settle = (): void => {
      clearTimeout(timer);
      unwatch?.();
      if (body.writableEnded) return;
      if (stream.closed) body.destroy();
      else body.end();
    };
    stream.once("end", settle).once("aborted", settle).once("close", settle);
    return stream.pipe(body, { end: false });
  }

  /** Sends "100 Continue" if the client is waiting for it. */
  #invite(): void {
    if (this.#invited || this.native.headersSent) return;
    this.#invited = true;
    if (this.headers.expect?.toLowerCase() === "100-continue")
      this.native.additionalHeaders({ ":status": 100 });
  }

  write(reply: Reply): Promise<void> | undefined {
    const stream = this.native;
    const { headers: headerList, body } = frame(reply, this.method);
    if (stream.closed || stream.destroyed) {
      discard(body);
      return undefined;
    }
    if (mayReadLater(reply)) this.#invite();
    this.#written = true;
    stream.respond(http2Headers(reply.status, headerList), { endStream: body === undefined });
    if (body === undefined) return undefined;
    if (!isStreamed(body) && body.length <= SLICE_SIZE) return void stream.end(body);
    const writer = (this.#writer = new Http2Writer(stream));
    if (isStreamed(body))
      return writeStream(body, headerList, writer, this.abortController, this.context.shutdown);
    writer.write(body);
    writer.end();
    return undefined;
  }

  cut(): void {
    // `close` would first end the body as if it were complete.
    this.native.destroy(new Error("The reply failed."));
  }
}
