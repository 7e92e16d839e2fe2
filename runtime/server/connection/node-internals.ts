// All our uses of undocumented parts of node:http. They are the same in Node 20, 22 and 24.
import { IncomingMessage, type ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { destroyAfter } from "./destroy-after.js";

interface HttpSocket extends Socket {
  readonly _httpMessage?: ServerResponse | null;
  readonly parser?: { readonly incoming?: IncomingMessage | null } | null;
}

/** The response currently assigned to `socket`, until its last byte is written. */
export function currentResponse(socket: HttpSocket): ServerResponse | undefined {
  return socket._httpMessage ?? undefined;
}

/** The last request whose head has arrived on `socket`, unless Node is done with it. */
export function latestRequest(socket: HttpSocket): IncomingMessage | undefined {
  return socket.parser?.incoming ?? undefined;
}

/** False for the fake socket of an adapter that builds its own requests, as serverless-http does. */
export function hasHttpParser(socket: HttpSocket | null): boolean {
  return socket?.parser !== undefined;
}

/** Whether Node closes the connection after `res`. Valid once the head is written. */
export function isLastResponse(res: ServerResponse): boolean {
  return (res as { _last?: boolean })._last === true;
}

/** The libuv handle of a socket. It is the only source for how much of one large write has been sent. */
interface Handle {
  readonly bytesWritten?: number;
  readonly writeQueueSize?: number;
  /** Under TLS, the underlying TCP handle. */
  readonly _parent?: Handle | null;
}

/** How many bytes of `socket` the operating system has accepted, and how many are still queued. */
export function outflowOf(socket: Socket): { sent: number; queued: number } {
  const own = (socket as { _handle?: Handle | null })._handle;
  // Deno's handle has neither count. The socket's own advance only when a whole write completes.
  const { bytesWritten = socket.bytesWritten, writeQueueSize = socket.writableLength } =
    own?._parent ?? own ?? {};
  return { sent: bytesWritten - writeQueueSize, queued: writeQueueSize };
}

/**
 * Returns a request class for which Node emits "upgrade" only if `wanted` is true, and serves other requests as
 * usual. It replaces `shouldUpgradeCallback`, which Node 20 lacks. Node sets `upgrade` once before the method and
 * headers and, if it was true, again after them. It then acts on the value that it reads back.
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
 * After the last reply on a connection, Node calls `destroySoon`. If an upload is still unread, that resets the
 * connection, and a client that sends everything before it reads loses the reply. This waits for the upload first.
 */
export function lingerOnClose(answered: IncomingMessage): void {
  const { socket } = answered;
  // Adapters for serverless hosts and for tests pass a fake socket.
  if (typeof socket.destroySoon !== "function" || lingering.has(socket)) return;
  lingering.add(socket);
  const destroySoon = socket.destroySoon.bind(socket);
  socket.destroySoon = () => {
    const req = latestRequest(socket);
    // Do not wait for a later request's upload if nothing reads it, since it would never end.
    if (!req || req.complete || (req !== answered && !req.readableFlowing)) return destroySoon();
    destroyAfter(socket.end(), LINGER_MS);
    req.once("end", destroySoon);
  };
}
