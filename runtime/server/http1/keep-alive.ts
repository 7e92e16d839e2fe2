// Closes HTTP/1 connections that stay idle after a reply. Node's own `keepAliveTimeout` creates and cancels a timer
// for every request. Here one timer checks all connections.
import type { ServerResponse } from "node:http";
import type { Socket } from "node:net";

/** As in Node: a client that reuses a connection just before the announced time must not find it closed. */
const GRACE_MS = 1000;

interface Connection {
  /** The latest response, until it is seen to have finished. */
  res: ServerResponse | undefined;
  bytesRead: number;
  idleFor: number;
}

export class KeepAlive {
  /** The value of the `Keep-Alive` header. */
  readonly announcement: string;
  readonly #timeout: number;
  readonly #interval: number;
  readonly #connections = new Map<Socket, Connection>();
  #timer: NodeJS.Timeout | undefined;

  constructor(timeout: number) {
    this.announcement = `timeout=${Math.floor(timeout / 1000)}`;
    this.#timeout = timeout + GRACE_MS;
    this.#interval = Math.min(Math.ceil(this.#timeout / 8), 1000);
  }

  /** Call for each request. */
  note(socket: Socket, res: ServerResponse): void {
    const connection = this.#connections.get(socket);
    if (connection) connection.res = res;
    else if (!socket.destroyed) this.#add(socket, res);
  }

  /** Whether `socket` has carried a request. */
  has(socket: Socket): boolean {
    return this.#connections.has(socket);
  }

  /** For a connection that no longer speaks HTTP. */
  forget(socket: Socket): void {
    this.#connections.delete(socket);
    if (this.#connections.size > 0) return;
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  #add(socket: Socket, res: ServerResponse): void {
    this.#connections.set(socket, { res, bytesRead: 0, idleFor: 0 });
    this.#timer ??= setInterval(() => this.#sweep(), this.#interval).unref();
    socket.once("close", () => this.forget(socket));
  }

  #sweep(): void {
    for (const [socket, connection] of this.#connections) {
      if (connection.res?.writableFinished === false) continue;
      const { bytesRead } = socket;
      const isIdle = !connection.res && bytesRead === connection.bytesRead;
      connection.res = undefined;
      connection.bytesRead = bytesRead;
      connection.idleFor = isIdle ? connection.idleFor + this.#interval : 0;
      if (connection.idleFor >= this.#timeout) socket.destroy();
    }
  }
}
