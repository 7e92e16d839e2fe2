// Closes HTTP/1 connections that stay idle after a reply. Node's own `keepAliveTimeout` creates and cancels a timer
// for every request. Here one timer checks all connections.
import type { ServerResponse } from "node:http";
import type { Socket } from "node:net";

/** As in Node: a client that reuses a connection just before the announced time must not find it closed. */
const GRACE_MS = 1000;

export class KeptConnection {
  /** The latest response, until it is seen to have finished. */
  res: ServerResponse | undefined;
  bytesRead = 0;
  idleFor = 0;

  /** `announcement` is the value of the `Keep-Alive` header. */
  constructor(readonly announcement: string) {}

  /** Lets go of `res` if it is sent. Holding each one until the next request would add about 20 MiB of heap. */
  release(res: ServerResponse): void {
    if (this.res !== res || !res.writableFinished) return;
    this.res = undefined;
    this.bytesRead = -1;
  }
}

export class KeepAlive {
  readonly #announcement: string;
  readonly #timeout: number;
  readonly #interval: number;
  readonly #connections = new Map<Socket, KeptConnection>();
  #timer: NodeJS.Timeout | undefined;

  constructor(timeout: number) {
    this.#announcement = `timeout=${Math.floor(timeout / 1000)}`;
    this.#timeout = timeout + GRACE_MS;
    this.#interval = Math.min(Math.ceil(this.#timeout / 8), 1000);
  }

  /** Call for each request. */
  note(res: ServerResponse): KeptConnection {
    const { socket } = res.req;
    const connection = this.#connections.get(socket) ?? this.#add(socket);
    connection.res = res;
    return connection;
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

  #add(socket: Socket): KeptConnection {
    const connection = new KeptConnection(this.#announcement);
    if (socket.destroyed) return connection;
    this.#connections.set(socket, connection);
    this.#timer ??= setInterval(() => this.#sweep(), this.#interval).unref();
    socket.once("close", () => this.forget(socket));
    return connection;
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
