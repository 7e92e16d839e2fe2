// A WebSocket handshake. Node has let go of its connection, so any other answer is the last on it.
import { ServerResponse, type IncomingMessage } from "node:http";
import { ByteList } from "../../message/byte-list.js";
import { problem } from "../../reply/problem.js";
import { isAbort, reject } from "../../errors/rejection.js";
import type { Reply } from "../../reply/reply.js";
import type { Upgrade } from "../../request/upgrade.js";
import type { Context } from "../context/context.js";
import { protocolErrorInHead } from "../connection/protocol-errors.js";
import { currentResponse, selectingUpgrades } from "../connection/node-internals.js";
import { deliver } from "../write/respond.js";
import { followsLastReply, NodeRequest } from "./node-request.js";
import type { UpgradeSupport } from "./upgrade-support.js";

/** Any other offer, such as h2c, is ignored, as is one with a body or behind an unfinished reply. */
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

/** RFC 6455 has a client send nothing until it is answered. A few do not wait with their first message. */
const MOST_EARLY_BYTES = 1024 * 1024;

class UpgradeRequest extends NodeRequest {
  readonly #upgrade: Upgrade = { takeOver: undefined };
  readonly #context: Context;
  readonly #hangUp = (): void => void this.socket.destroy();
  #early = new ByteList();
  #earlySize = 0;

  /** `head` is what came after the request in the same read. */
  constructor(req: IncomingMessage, head: Buffer, context: Context) {
    super(req, new ServerResponse(req), context);
    this.#context = context;
    const { res, socket } = this;
    this.#keep(head);
    socket.on("error", () => {});
    // A socket tells that the client has left only once all before that is read.
    socket.on("data", this.#keep).on("end", this.#hangUp);
    socket.on("drain", () => res.emit("drain"));
    res.shouldKeepAlive = false;
    res.assignSocket(socket);
    res.once("finish", () => socket.destroySoon());
  }

  readonly #keep = (bytes: Buffer): void => {
    this.#early.push(bytes);
    this.#earlySize += bytes.length;
    if (this.#earlySize > MOST_EARLY_BYTES) this.#hangUp();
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
      return super.write(problem(reject(500)));
    }
    socket.pause().off("data", this.#keep).off("end", this.#hangUp);
    if (this.#earlySize > 0) socket.unshift(this.#early.whole());
    this.#early = new ByteList();
    takeOver({
      req: this.native,
      socket,
      headers: reply.fields,
      report: (error) => {
        // A handler that waits on the signal ends this way whenever its socket closes.
        if (!(isAbort(error) && this.signal.aborted)) responder.report(error, this);
      },
      onShutdown: (end) => shutdown.track(socket, end),
    });
    socket.resume();
    return undefined;
  }
}

export const WEBSOCKET_UPGRADES: UpgradeSupport = {
  messageClass: () => selectingUpgrades(isHandshake),
  handle: (req, head, context) => deliver(new UpgradeRequest(req, head, context), context.responder),
};
