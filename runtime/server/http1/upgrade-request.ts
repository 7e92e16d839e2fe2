// A WebSocket handshake. Node has detached its connection, so any reply other than 101 closes it.
import { ServerResponse, type IncomingMessage } from "node:http";
import { ByteList } from "../../message/byte-list.js";
import { isAbort, reject } from "../../errors/rejection.js";
import type { Reply } from "../../reply/reply.js";
import type { Upgrade } from "../../request/upgrade.js";
import type { Context } from "../context/context.js";
import { protocolErrorInHead } from "../connection/protocol-errors.js";
import { currentResponse, selectingUpgrades } from "../connection/node-internals.js";
import { deliver, send } from "../write/respond.js";
import { followsLastReply, NodeRequest } from "./node-request.js";
import type { UpgradeSupport } from "./upgrade-support.js";

/** Other upgrades, such as h2c, are ignored. So is a handshake with a body or behind an unfinished reply. */
function isHandshake(req: IncomingMessage): boolean {
  const { method, httpVersion, headers, socket } = req;
  return (
    method === "GET" &&
    httpVersion === "1.1" &&
    headers.upgrade?.toLowerCase() === "websocket" &&
    protocolErrorInHead(req) === undefined &&
    headers["transfer-encoding"] === undefined &&
    Number(headers["content-length"] ?? 0) === 0 &&
    currentResponse(socket) === undefined &&
    !followsLastReply(req)
  );
}

/** RFC 6455 says that a client must wait for the reply, but a few send their first message early. */
const MAX_EARLY_BYTES = 1024 * 1024;

class UpgradeRequest extends NodeRequest {
  readonly #upgrade: Upgrade = { takeOver: undefined };
  readonly #context: Context;
  readonly #hangUp = (): void => void this.socket.destroy();
  #early = new ByteList();
  #earlySize = 0;

  /** `head` holds the bytes that followed the request in the same read. */
  constructor(req: IncomingMessage, head: Buffer, context: Context) {
    super(req, new ServerResponse(req), context);
    this.#context = context;
    const { res, socket } = this;
    this.#keep(head);
    socket.on("error", () => {});
    // A socket emits "end" only once all its data is read, so keep reading to detect a disconnect.
    socket.on("data", this.#keep).on("end", this.#hangUp);
    socket.on("drain", () => res.emit("drain"));
    res.shouldKeepAlive = false;
    res.assignSocket(socket);
    res.once("finish", () => socket.destroySoon());
  }

  readonly #keep = (bytes: Buffer): void => {
    this.#early.push(bytes);
    this.#earlySize += bytes.length;
    if (this.#earlySize > MAX_EARLY_BYTES) this.#hangUp();
  };

  override get upgrade(): Upgrade {
    return this.#upgrade;
  }

  override write(reply: Reply): Promise<void> | undefined {
    if (reply.status !== 101) return super.write(reply);
    const { socket } = this;
    const { responder, shutdown } = this.#context;
    const { takeOver } = this.#upgrade;
    if (!takeOver) {
      responder.report(
        new Error("A 101 reply must come from accept() on this request's own handshake."),
        this,
      );
      // These have already seen the 101.
      this.lastObservers = undefined;
      void responder.respondWith(this, (refusal) => send(refusal, this, responder), reject(500));
      return undefined;
    }
    socket.pause().off("data", this.#keep).off("end", this.#hangUp);
    if (this.#earlySize > 0) socket.unshift(this.#early.whole());
    this.#early = new ByteList();
    const start = (): void =>
      takeOver({
        connection: { req: this.native, socket },
        headers: reply.fields,
        report: (error) => {
          // A handler that waits on the signal throws an abort error whenever its socket closes.
          if (!(isAbort(error) && this.signal.aborted)) responder.report(error, this);
        },
        onShutdown: (end) => shutdown.track(socket, end),
      });
    if (this.inContext) this.inContext(start);
    else start();
    socket.resume();
    return undefined;
  }
}

export const WEBSOCKET_UPGRADES: UpgradeSupport = {
  messageClass: () => selectingUpgrades(isHandshake),
  handle: (req, head, context) => deliver(new UpgradeRequest(req, head, context), context.responder),
};
