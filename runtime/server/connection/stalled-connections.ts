// Closes connections that Node's timeouts miss: those whose client does not read its reply, and those whose client
// keeps sending a body after the reply. One timer checks them all, so there is no cost per request.
import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import { currentResponse, latestRequest, outflowOf } from "./node-internals.js";

/** One of several replies on a connection. HTTP/2 flow control can block it while the others continue. */
export interface ReplyStream {
  /** Whether it has data that the client has not accepted yet. */
  readonly isWaiting: boolean;
  readonly completedWrites: number;
  /** Resets this stream only. */
  cut(): void;
}

interface StreamProgress {
  readonly completedWrites: number;
  readonly blockedFor: number;
}

interface Progress {
  readonly streams: Iterable<ReplyStream>;
  sent: number;
  blockedFor: number;
  answered: IncomingMessage | undefined;
  answeredFor: number;
}

/** How often to check all connections. `timeout` is detected late by at most a quarter of its length, or 5 s. */
export function sweepInterval(timeout: number): number {
  return Math.min(Math.ceil(timeout / 4), 5000);
}

export class StalledConnections {
  readonly #open = new Map<Socket, Progress>();
  readonly #waiting = new WeakMap<ReplyStream, StreamProgress>();
  readonly #interval: number;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly sendTimeout: number,
    private readonly drainTimeout: number,
  ) {
    this.#interval = sweepInterval(Math.min(sendTimeout, drainTimeout));
  }

  watch(socket: Socket, streams: Iterable<ReplyStream> = []): void {
    if (socket.destroyed) return;
    this.#open.set(socket, { streams, sent: 0, blockedFor: 0, answered: undefined, answeredFor: 0 });
    this.#timer ??= setInterval(() => this.#sweep(), this.#interval).unref();
    socket.once("close", () => {
      this.#open.delete(socket);
      if (this.#open.size > 0) return;
      clearInterval(this.#timer);
      this.#timer = undefined;
    });
  }

  #sweep(): void {
    for (const [socket, progress] of this.#open) {
      if (this.#isEndless(socket, progress) || this.#isUnread(socket, progress)) socket.destroy();
      else for (const stream of progress.streams) if (this.#isStreamUnread(stream)) stream.cut();
    }
  }

  #isStreamUnread(stream: ReplyStream): boolean {
    if (!stream.isWaiting) {
      this.#waiting.delete(stream);
      return false;
    }
    const { completedWrites } = stream;
    const previous = this.#waiting.get(stream);
    const blockedFor =
      previous?.completedWrites === completedWrites ? previous.blockedFor + this.#interval : 0;
    this.#waiting.set(stream, { completedWrites, blockedFor });
    return blockedFor >= this.sendTimeout;
  }

  #isUnread(socket: Socket, progress: Progress): boolean {
    const { sent, queued } = outflowOf(socket);
    const isBlocked = sent === progress.sent && queued > 0;
    progress.sent = sent;
    progress.blockedFor = isBlocked ? progress.blockedFor + this.#interval : 0;
    return progress.blockedFor >= this.sendTimeout;
  }

  #isEndless(socket: Socket, progress: Progress): boolean {
    const req = latestRequest(socket);
    const answered = req?.complete === false && !currentResponse(socket) ? req : undefined;
    progress.answeredFor =
      answered && answered === progress.answered ? progress.answeredFor + this.#interval : 0;
    progress.answered = answered;
    return progress.answeredFor >= this.drainTimeout;
  }
}
