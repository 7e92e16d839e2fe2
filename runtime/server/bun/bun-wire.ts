// Presents one of Bun's WebSockets as the ws package would.
import { EventEmitter } from "node:events";
import type { Terms, Traffic, Wire } from "../../request/upgrade.js";
import type { BunSocket, SocketListener } from "./api.js";

/** How long a close waits for the peer to read earlier messages. The ws package waits as long. */
const CLOSE_MS = 30_000;

const TOO_BIG = "Received too big message";

/** After a protocol error Bun sends the right code, but reports 1006 with the error as the reason. */
function codeForFault(reason: string): number {
  if (reason === TOO_BIG) return 1009;
  return reason.includes("UTF-8") ? 1007 : 1002;
}

const NOT_OPEN = new Error("The WebSocket is not open.");

interface Unwritten {
  /** The count of sent bytes at which the message has been written. */
  readonly end: number;
  readonly written: (error?: Error) => void;
}

export class BunWire extends EventEmitter implements Wire, SocketListener {
  readonly protocol: string;
  isPaused = false;
  readonly #maxMessageSize: number;
  readonly #onOpen: () => void;
  /** `undefined` before it opens and after it closes. */
  #socket: BunSocket | undefined;
  readonly #unwritten: Unwritten[] = [];
  #queuedBytes = 0;
  #framesRead = 0;
  #closing: { readonly code: number; readonly reason: string; readonly timer: NodeJS.Timeout } | undefined;

  constructor({ protocol = "", maxMessageSize }: Terms, onOpen: () => void) {
    super();
    this.protocol = protocol;
    this.#maxMessageSize = maxMessageSize;
    this.#onOpen = onOpen;
  }

  get bufferedAmount(): number {
    return this.#socket?.getBufferedAmount() ?? 0;
  }

  get traffic(): ReturnType<Traffic> {
    return { read: this.#framesRead, sent: this.#queuedBytes - this.bufferedAmount };
  }

  send(message: string | Uint8Array, written: (error?: Error) => void): void {
    if (!this.#socket || this.#closing) return written(NOT_OPEN);
    this.#queuedBytes += Buffer.byteLength(message);
    this.#unwritten.push({ end: this.#queuedBytes, written });
    this.#socket.send(message);
    this.drained();
  }

  ping(): void {
    if (!this.#closing) this.#socket?.ping();
  }

  pause(): void {
    this.isPaused = true;
    this.#socket?.pause();
  }

  resume(): void {
    this.isPaused = false;
    this.#socket?.resume();
  }

  /** Closes once the buffer is empty, since Bun says nothing more about a socket that it was told to close. */
  close(code: number, reason: string): void {
    if (!this.#socket || this.#closing) return;
    this.#closing = { code, reason, timer: setTimeout(() => this.terminate(), CLOSE_MS) };
    // Bun would emit "close" before this call returns.
    queueMicrotask(() => this.drained());
  }

  terminate(): void {
    this.#socket?.terminate();
  }

  opened(socket: BunSocket): void {
    this.#socket = socket;
    this.#onOpen();
  }

  received(message: string | Buffer): void {
    this.#framesRead++;
    if (this.#closing) return;
    if (Buffer.byteLength(message) > this.#maxMessageSize) this.close(1009, TOO_BIG);
    else this.emit("message", message, typeof message !== "string");
  }

  pinged(): void {
    this.#framesRead++;
  }

  ponged(): void {
    this.#framesRead++;
    this.emit("pong");
  }

  drained(): void {
    if (!this.#socket) return;
    const buffered = this.bufferedAmount;
    const sent = this.#queuedBytes - buffered;
    while (this.#unwritten[0] && this.#unwritten[0].end <= sent) this.#unwritten.shift()!.written();
    if (this.#closing && buffered === 0) {
      // A paused socket would not see the peer close its side.
      this.resume();
      this.#socket.close(this.#closing.code, this.#closing.reason);
    }
  }

  closed(code: number, reason: string): void {
    this.#socket = undefined;
    clearTimeout(this.#closing?.timer);
    for (const { written } of this.#unwritten.splice(0)) written(NOT_OPEN);
    this.emit("close", code === 1006 && reason.startsWith("Received") ? codeForFault(reason) : code, reason);
  }
}
