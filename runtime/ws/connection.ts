// Implements the public `Socket` interface on an open WebSocket.
import type { Wire } from "../request/upgrade.js";
import { usageError } from "../usage/usage-error.js";
import { TimeSlice } from "../async/time-slice.js";
import type { Closure, Message, Socket } from "./socket.js";

/** Reading pauses when the queue of received messages reaches either limit, and resumes once it is empty. */
const MAX_WAITING = 64;
const MAX_WAITING_SIZE = 64 * 1024;

/** The close code that ws sends for a protocol error, if not 1002. ws then stops reading and reports 1006 locally. */
const CODE_FOR_ERROR: Partial<Record<string, number>> = {
  WS_ERR_INVALID_UTF8: 1007,
  WS_ERR_TOO_MANY_BUFFERED_PARTS: 1008,
  WS_ERR_UNSUPPORTED_DATA_PAYLOAD_LENGTH: 1009,
  WS_ERR_UNSUPPORTED_MESSAGE_LENGTH: 1009,
};

function isSendable(code: number): boolean {
  if (!Number.isInteger(code)) return false;
  return (code >= 1000 && code <= 1003) || (code >= 1007 && code <= 1014) || (code >= 3000 && code <= 4999);
}

export class Connection implements Socket {
  readonly closed: Promise<Closure>;
  readonly #ws: Wire;
  readonly #waiting: Message[] = [];
  #waitingSize = 0;
  readonly #receivers: ((message: Message | undefined) => void)[] = [];
  readonly #pingers: ((answered: boolean) => void)[] = [];
  /** Set once new messages are ignored. Those already queued are still delivered. */
  #ended = false;
  readonly #pace = new TimeSlice();

  constructor(ws: Wire) {
    this.#ws = ws;
    let fault: Closure | undefined;
    ws.on("message", (data, isBinary) => this.#arrive(isBinary ? data : data.toString()));
    ws.on("pong", () => this.#answerPings(true));
    ws.on("error", ({ code, message }) => {
      if (code?.startsWith("WS_ERR_")) fault = { code: CODE_FOR_ERROR[code] ?? 1002, reason: message };
    });
    this.closed = new Promise((resolve) => {
      ws.once("close", (code, reason) => {
        resolve(fault ?? { code, reason: reason.toString() });
        this.#end();
        this.#answerPings(false);
      });
    });
  }

  get protocol(): string | undefined {
    return this.#ws.protocol || undefined;
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Message> {
    for (let message = await this.receive(); message !== undefined; message = await this.receive())
      yield message;
  }

  receive(): Promise<Message | undefined> {
    const message = this.#waiting.shift();
    if (message === undefined && !this.#ended) return new Promise((resolve) => this.#receivers.push(resolve));
    this.#waitingSize -= message?.length ?? 0;
    if (this.#waiting.length === 0 && this.#ws.isPaused) this.#ws.resume();
    return message === undefined ? this.#paced(message) : Promise.resolve(message);
  }

  send(message: Message): Promise<boolean> {
    if (typeof message !== "string" && !(message instanceof Uint8Array)) {
      throw usageError("send", "a string or bytes (use JSON.stringify for other values)", message);
    }
    return new Promise((resolve) => this.#ws.send(message, (error) => resolve(this.#paced(!error))));
  }

  ping(): Promise<boolean> {
    if (this.#ended) return this.#paced(false);
    this.#ws.ping();
    return new Promise((resolve) => this.#pingers.push(resolve));
  }

  close(code: number = 1000, reason: string = ""): Promise<Closure> {
    if (!isSendable(code))
      throw usageError("close", "a code of 1000 to 1003, 1007 to 1014 or 3000 to 4999", code);
    if (typeof reason !== "string" || Buffer.byteLength(reason) > 123) {
      throw usageError("close", "a reason of at most 123 bytes", reason);
    }
    this.#ws.close(code, reason);
    this.#end();
    // Resume reading: the peer's close frame may be behind messages that will never be consumed.
    this.#ws.resume();
    return this.closed;
  }

  /** Resolves with `value`, sometimes yielding to the event loop first so that a handler's loop cannot block it. */
  #paced<T>(value: T): Promise<T> {
    return this.#pace.step()?.then(() => value) ?? Promise.resolve(value);
  }

  #arrive(message: Message): void {
    if (this.#ended) return;
    const receiver = this.#receivers.shift();
    if (receiver) return receiver(message);
    this.#waiting.push(message);
    this.#waitingSize += message.length;
    const full = this.#waiting.length >= MAX_WAITING || this.#waitingSize >= MAX_WAITING_SIZE;
    if (full) this.#ws.pause();
  }

  #end(): void {
    this.#ended = true;
    for (const receiver of this.#receivers.splice(0)) receiver(undefined);
  }

  #answerPings(answered: boolean): void {
    for (const pinger of this.#pingers.splice(0)) pinger(answered);
  }
}
