// Sends an error reply on a connection where Node's parser has failed, and closes the connection.
import { STATUS_CODES } from "node:http";
import type { Socket } from "node:net";
import type { Responder } from "../../dispatch/responder.js";
import { headerPairs } from "../../message/headers.js";
import type { Reply } from "../../reply/reply.js";
import type { Rejection } from "../../errors/rejection.js";
import { destroyAfter } from "../connection/destroy-after.js";
import { TOO_SLOW } from "../connection/protocol-errors.js";
import { currentResponse, latestRequest } from "../connection/node-internals.js";
import { frame } from "../write/framing.js";

/** Closing while bytes are still arriving resets the connection, and the client may lose the reply. */
const LINGER_MS = 2000;

/** Sockets that were already answered. The parser fails again for each further chunk. */
const refused = new WeakSet<Socket>();

/** `protocolError` is `undefined` if the connection itself has failed. */
export function answerClientError(
  protocolError: Rejection | undefined,
  socket: Socket,
  responder: Responder,
): void {
  if (!protocolError) return void socket.destroy();
  if (refused.has(socket)) return;
  refused.add(socket);
  refuseInTurn(protocolError, socket, responder);
}

/** A client matches replies to requests by their order, so the error reply must wait for earlier ones. */
function refuseInTurn(protocolError: Rejection, socket: Socket, responder: Responder): void {
  const res = currentResponse(socket);
  const req = latestRequest(socket);
  const isInBody = req?.complete === false;
  if (res && (res.writableEnded || !isInBody || res.req !== req)) {
    // Do not wait: after a timeout the parser continues, and after the client's FIN nothing would detect a
    // disconnect.
    if (protocolError === TOO_SLOW || socket.readableEnded) socket.destroy();
    else res.once("close", () => refuseInTurn(protocolError, socket, responder));
  } else if (res?.headersSent) socket.destroy();
  else if (isInBody && !res) hangUp(socket);
  else writeLastReply(responder.refuseUnparsed(protocolError), socket);
  // A request that timed out must not run if the rest of it arrives.
  if (protocolError === TOO_SLOW) socket.destroy();
}

export function writeLastReply(reply: Reply, socket: Socket): void {
  if (socket.writable) socket.write(messageOf(reply));
  hangUp(socket);
}

function hangUp(socket: Socket): void {
  if (!socket.destroyed) destroyAfter(socket.end(), LINGER_MS);
}

/** The body of an error reply is never a stream. */
function messageOf(reply: Reply): Buffer {
  const closing = reply.withHeaders({ date: new Date().toUTCString(), connection: "close" });
  const { headers, body = "" } = frame(closing, "GET");
  let head = `HTTP/1.1 ${reply.status} ${STATUS_CODES[reply.status] ?? ""}\r\n`;
  for (const [name, value] of headerPairs(headers)) head += `${name}: ${value}\r\n`;
  return Buffer.concat([Buffer.from(`${head}\r\n`, "latin1"), Buffer.from(body as string | Uint8Array)]);
}
