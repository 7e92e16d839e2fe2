// Everything that we use of node:http beyond its documentation. It is the same in Node 20, 22 and 24.
import { IncomingMessage, type ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { destroyAfter } from "./destroy-after.js";

interface HttpSocket extends Socket {
  readonly _httpMessage?: ServerResponse | null;
  readonly parser?: { readonly incoming?: IncomingMessage | null } | null;
}

/** The response that has its turn on `socket`, until its last byte is written. */
export function currentResponse(socket: HttpSocket): ServerResponse | undefined {
  return socket._httpMessage ?? undefined;
}

/** The last request whose head has arrived on `socket`, unless Node is done with it. */
export function latestRequest(socket: HttpSocket): IncomingMessage | undefined {
  return socket.parser?.incoming ?? undefined;
}

/** False for the stand-in socket of an adapter that builds its requests itself, as serverless-http does. */
export function hasHttpParser(socket: HttpSocket | null): boolean {
  return socket?.parser !== undefined;
}

/** Whether Node closes the connection after `res`. It knows once the head is written. */
export function isLastResponse(res: ServerResponse): boolean {
  return (res as { _last?: boolean })._last === true;
}

/** libuv's side of a socket. Only it knows how much of one large write has gone out. */
interface Handle {
  readonly bytesWritten?: number;
  readonly writeQueueSize?: number;
  /** Under TLS, the handle that carries it. */
  readonly _parent?: Handle | null;
}

/** How many bytes the system has taken from `socket`, and how many it has yet to take. */
export function outflowOf(socket: Socket): { sent: number; queued: number } {
  const own = (socket as { _handle?: Handle | null })._handle;
  const { bytesWritten = 0, writeQueueSize = 0 } = own?._parent ?? own ?? {};
  return { sent: bytesWritten - writeQueueSize, queued: writeQueueSize };
}

/**
 * A class of requests for which Node emits "upgrade" only where `wanted`, and serves the others as usual.
 * It stands in for `shouldUpgradeCallback`, which Node 20 lacks. Node sets `upgrade` once before the method
 * and headers, and, if it was true, again after them. Then it acts on what it reads back.
 */
export function selectingUpgrades(wanted: (req: IncomingMessage) => boolean): typeof IncomingMessage {
  return class extends IncomingMessage {
    // Not a private field, because the base constructor already sets `upgrade`.
    declare private upgrading: boolean;

    get upgrade(): boolean {
      return this.upgrading;
    }

    set upgrade(offered: boolean | null) {
      this.upgrading = offered === true && (!this.method || this.method === "CONNECT" || wanted(this));
    }
  };
}

const LINGER_MS = 30_000;

const lingering = new WeakSet<Socket>();

/**
 * After the last reply on a connection Node calls `destroySoon`. With an upload unread that resets the
 * connection, and a client that sends all before it reads loses the answer. This lets it finish first.
 */
export function lingerOnClose(answered: IncomingMessage): void {
  const { socket } = answered;
  // Adapters for serverless hosts and for tests pass a stand-in for the socket.
  if (typeof socket.destroySoon !== "function" || lingering.has(socket)) return;
  lingering.add(socket);
  const destroySoon = socket.destroySoon.bind(socket);
  socket.destroySoon = () => {
    const req = latestRequest(socket);
    // A later upload that nothing reads would never end.
    if (!req || req.complete || (req !== answered && !req.readableFlowing)) return destroySoon();
    destroyAfter(socket.end(), LINGER_MS);
    req.once("end", destroySoon);
  };
}
