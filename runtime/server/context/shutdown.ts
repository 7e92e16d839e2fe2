// Knows all that a server has open, and how each is asked to end.
import type { Socket } from "node:net";

export class Shutdown {
  started = false;
  /** How many milliseconds an idle connection is given for a last request, once the shutdown has started. */
  drain = 0;
  readonly #sockets = new Map<Socket, () => void>();
  readonly #streams = new Set<() => void>();

  /** Sets how `socket` is asked to end, in place of any earlier way: its protocol may change. */
  track(socket: Socket, end: () => void): void {
    if (socket.destroyed) return;
    if (!this.#sockets.has(socket)) socket.once("close", () => this.#sockets.delete(socket));
    this.#sockets.set(socket, end);
    if (this.started) end();
  }

  /** Calls `end` when the shutdown starts. Gives a function that takes that back. */
  watch(end: () => void): () => void {
    if (this.started) end();
    else this.#streams.add(end);
    return () => this.#streams.delete(end);
  }

  /** Resolves once each socket has told of its closing, and so its requests' signals have fired. */
  async start(drain: number): Promise<void> {
    this.started = true;
    this.drain = drain;
    const closings = [...this.#sockets.keys()].map(
      (socket) => new Promise((resolve) => socket.once("close", resolve)),
    );
    for (const end of [...this.#streams, ...this.#sockets.values()]) end();
    await Promise.all(closings);
  }

  /** Cuts whatever is still open. The newest go first, so a TLS socket goes before the one that carries it. */
  force(): void {
    for (const socket of [...this.#sockets.keys()].reverse()) socket.destroy();
  }
}
