// An HTTP/1 request, and the code that writes its reply.
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { Readable } from "node:stream";
import { discard } from "../../reply/chunks.js";
import { isStreamed, type Reply } from "../../reply/reply.js";
import { hostsInTarget, Incoming, type Credentials, type RemoteAddress } from "../../request/request.js";
import type { Upgrade } from "../../request/upgrade.js";
import type { Context } from "../context/context.js";
import type { Answerable } from "../write/respond.js";
import { frame, mayReadLater } from "../write/framing.js";
import { groupHeaders, type GroupedHeaders } from "./headers.js";
import type { KeptConnection } from "./keep-alive.js";
import { onDisconnect } from "./disconnect.js";
import { isLastResponse, latestRequest, lingerOnClose } from "../connection/node-internals.js";
import { credentialsOf, isEncrypted, peerOf } from "../connection/peer.js";
import { writeStream } from "../write/write-stream.js";

const isWide = (text: string): boolean => /[\x80-\xff]/.test(text);

/** Node gives Set-Cookie as an array. Adapters and middleware also store other values, such as a numeric length. */
function headerText(value: unknown): string | undefined {
  if (Array.isArray(value)) return value.join(", ");
  if (Buffer.isBuffer(value)) return value.toString("latin1");
  if (typeof value === "number" || typeof value === "bigint" || typeof value === "boolean")
    return String(value);
  // The value is null, or an inherited property such as "constructor".
  return undefined;
}

const ending = new WeakSet<Socket>();

/** Whether an earlier reply is known to be the connection's last. Node still parses the requests after it. */
export function followsLastReply(req: IncomingMessage): boolean {
  return ending.has(req.socket);
}

export class NodeRequest extends Incoming implements Answerable {
  readonly #req: IncomingMessage;
  readonly #res: ServerResponse;
  readonly #context: Context;
  readonly #connection: KeptConnection | undefined;
  #leaving: AbortController | undefined;

  /** `connection` is given on a server where we, and not Node, send `Keep-Alive` and close idle connections. */
  constructor(req: IncomingMessage, res: ServerResponse, context: Context, connection?: KeptConnection) {
    super(req.method!, req.url!);
    this.#req = req;
    this.#res = res;
    this.#context = context;
    this.#connection = connection;
  }

  get httpVersion(): string {
    return this.#req.httpVersion;
  }

  get remote(): RemoteAddress | undefined {
    return this.#context.findClient(peerOf(this.socket), this);
  }

  get scheme(): "http" | "https" {
    return isEncrypted(this.socket) ? "https" : "http";
  }

  override get credentials(): Credentials | undefined {
    return credentialsOf(this.socket);
  }

  override get upgrade(): Upgrade | "unfit" | undefined {
    return "unfit";
  }

  override get isQueued(): boolean {
    return this.res.socket === null && !this.res.writableEnded;
  }

  get native(): IncomingMessage {
    return this.#req;
  }

  get signal(): AbortSignal {
    return this.abortController.signal;
  }

  private get abortController(): AbortController {
    return (this.#leaving ??= onDisconnect(this.#res, this.socket));
  }

  protected get socket(): Socket {
    return this.#req.socket;
  }

  protected get res(): ServerResponse {
    return this.#res;
  }

  headerValue(name: string): string | undefined {
    const value = this.#req.headers[name];
    if (typeof value === "string") return value;
    return value === undefined ? undefined : headerText(value);
  }

  headerRecord(): Record<string, string> {
    const entries = Object.keys(this.#req.headers).map((name) => [name, this.headerValue(name)] as const);
    return Object.fromEntries(entries.filter((entry): entry is [string, string] => entry[1] !== undefined));
  }

  hosts(): string[] {
    const { url, headers, rawHeaders } = this.#req;
    // Node keeps only the first Host line in `headers`, where an outer server may also have replaced it.
    const lines = rawHeaders.filter((_, i) => i % 2 === 1 && rawHeaders[i - 1]!.toLowerCase() === "host");
    return [...hostsInTarget(url!), ...(lines.length > 1 ? lines : [headers.host ?? ""])];
  }

  openBody(): Readable {
    return this.#req;
  }

  /**
   * Node has buffered a small body that came with its head by the time that a promise's callback runs. If
   * instrumentation listens for "data", the bytes are gone by then. If it wraps `on`, as Sentry does, it sees only
   * what a listener gets.
   */
  override get mayHaveArrived(): boolean {
    const req = this.#req;
    return req.readableFlowing === null && req.on === Readable.prototype.on;
  }

  override takeArrived(length: number): Buffer | undefined {
    const req = this.#req;
    if (req.readableLength !== length || req.destroyed) return undefined;
    const bytes = req.read() as Buffer;
    req.resume();
    return bytes;
  }

  write(reply: Reply): Promise<void> | undefined {
    const res = this.#res;
    const { shutdown } = this.#context;
    const { headers: headerList, body, isAscii } = frame(reply, this.method);
    if (res.destroyed) {
      discard(body);
      return undefined;
    }
    // Close only after the latest request: those pipelined behind this one have already run and need their replies.
    if (shutdown.started && (latestRequest(this.socket) ?? this.#req) === this.#req)
      res.shouldKeepAlive = false;
    if (this.#connection && res.shouldKeepAlive && this.#leavesOpen(headerList))
      headerList.push("Keep-Alive", this.#connection.announcement);
    this.writeHead(reply.status, groupHeaders(headerList, res));
    if (isLastResponse(res)) {
      ending.add(this.socket);
      lingerOnClose(this.#req);
    }
    if (isStreamed(body)) {
      // Flush the head, so that the client gets the status without waiting for the first chunk.
      res.write(Buffer.alloc(0));
      return writeStream(body, headerList, res, this.abortController, shutdown);
    }
    if (typeof body !== "string") res.end(body);
    else if (isAscii) this.endWithText(body, "latin1");
    // Node writes the headers in the encoding of a text body, and UTF-8 would change their bytes above 127.
    else if (headerList.some(isWide)) res.end(Buffer.from(body));
    else this.endWithText(body, "utf8");
    this.#connection?.release(res);
    return undefined;
  }

  /** Whether Node adds `Connection: keep-alive` to these headers, and they have no `Keep-Alive` of their own. */
  #leavesOpen(headers: readonly string[]): boolean {
    let isDelimited = this.#req.httpVersionMinor > 0;
    for (let i = 0; i < headers.length; i += 2) {
      const name = headers[i];
      if (name === "connection" || name === "keep-alive") return false;
      isDelimited ||= name === "content-length";
    }
    return isDelimited;
  }

  /**
   * `end(text)` queues an empty chunk after the text, and two chunks go through `writev`, which allocates. Flushing
   * the text before `end` takes one plain write. Under TLS that gains nothing, as no write is synchronous.
   */
  protected endWithText(text: string, encoding: BufferEncoding): void {
    const res = this.#res;
    const { socket } = res;
    if (!socket?.writable || isEncrypted(socket)) return void res.end(text, encoding);
    socket.cork();
    res.write(text, encoding);
    socket.uncork();
    res.end();
  }

  protected writeHead(status: number, headers: GroupedHeaders): void {
    this.#res.writeHead(status, headers);
  }

  override closeAfterReply(): void {
    super.closeAfterReply();
    ending.add(this.socket);
  }

  cut(): void {
    this.#res.destroy();
  }
}

/** A request whose client sends its body only after "100 Continue". */
export class ExpectingRequest extends NodeRequest {
  #invited = false;

  override get mayHaveArrived(): boolean {
    return false;
  }

  override openBody(): Readable {
    this.#invite();
    return super.openBody();
  }

  override write(reply: Reply): Promise<void> | undefined {
    if (mayReadLater(reply)) this.#invite();
    // The client may or may not send the body now. Node also closes, but decides after `Keep-Alive` is added.
    if (!this.#invited) this.res.shouldKeepAlive = false;
    return super.write(reply);
  }

  #invite(): void {
    if (!this.#invited && !this.res.headersSent) this.res.writeContinue();
    this.#invited = true;
  }
}
