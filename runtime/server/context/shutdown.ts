// Tracks a server's open sockets and streams, and ends them on shutdown.
import type { Socket } from "node:net";

export class Shutdown {
  started = false;
  /** How many milliseconds an idle connection is given for a last request, once the shutdown has started. */
  drain = 0;
  readonly #sockets = new Map<Socket, () => void>();
  readonly #streams = new Set<() => void>();

  /** Sets the function that closes `socket` gracefully. It replaces any earlier one, since the protocol may change. */
  track(socket: Socket, end: () => void): void {
    if (socket.destroyed) return;
    if (!this.#sockets.has(socket)) socket.once("close", () => this.#sockets.delete(socket));
    this.#sockets.set(socket, end);
    if (this.started) end();
  }

  /** Calls `end` when the shutdown starts. Returns a function that cancels this. */
  watch(end: () => void): () => void {
    if (this.started) end();
    else this.#streams.add(end);
    return () => this.#streams.delete(end);
  }

  /** Resolves once every socket has emitted "close", by which time its requests' signals have aborted. */
  async start(drain: number): Promise<void> {
    this.started = true;
    this.drain = drain;
    const closings = [...this.#sockets.keys()].map(
      (socket) => new Promise((resolve) => socket.once("close", resolve)),
    );
    for (const end of [...this.#streams, ...this.#sockets.values()]) end();
    await Promise.all(closings);
  }

  /** Destroys all open sockets, newest first, so that a TLS socket goes before its underlying TCP socket. */
  force(): void {
    for (const socket of [...this.#sockets.keys()].reverse()) socket.destroy();
  }
}
