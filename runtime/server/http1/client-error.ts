// Refuses a request on a connection that Node's parser has given up, and closes that.
import { STATUS_CODES } from "node:http";
import type { Socket } from "node:net";
import { problem } from "../../reply/problem.js";
import type { Rejection } from "../../errors/rejection.js";
import { destroyAfter } from "../connection/destroy-after.js";
import { TOO_SLOW } from "../connection/protocol-errors.js";
import { currentResponse, latestRequest } from "../connection/node-internals.js";

/** Closing on bytes that are still coming resets the connection, and the client may lose the answer. */
const LINGER_MS = 2000;

/** The parser fails again for each further chunk. */
const refused = new WeakSet<Socket>();

/** With no `protocolError`, the connection itself has failed. */
export function answerClientError(protocolError: Rejection | undefined, socket: Socket): void {
  if (!protocolError) return void socket.destroy();
  if (refused.has(socket)) return;
  refused.add(socket);
  refuseInTurn(protocolError, socket);
}

/** A client matches replies to requests by their order, so the refusal must not take another's place. */
function refuseInTurn(protocolError: Rejection, socket: Socket): void {
  const res = currentResponse(socket);
  const req = latestRequest(socket);
  const isInBody = req?.complete === false;
  if (res && (res.writableEnded || !isInBody || res.req !== req)) {
    // After a timeout the parser goes on, and after the client's end nothing else would notice it leave.
    if (protocolError === TOO_SLOW || socket.readableEnded) socket.destroy();
    else res.once("close", () => refuseInTurn(protocolError, socket));
  } else if (res?.headersSent) socket.destroy();
  else if (isInBody && !res) hangUp(socket);
  else writeLastReply(protocolError, socket);
  // The rest of a late request must not arrive and run, now that it has been refused.
  if (protocolError === TOO_SLOW) socket.destroy();
}

export function writeLastReply(protocolError: Rejection, socket: Socket): void {
  if (socket.writable) socket.write(messageOf(protocolError));
  hangUp(socket);
}

function hangUp(socket: Socket): void {
  if (!socket.destroyed) destroyAfter(socket.end(), LINGER_MS);
}

function messageOf(protocolError: Rejection): string {
  const reply = problem(protocolError);
  const body = reply.body as string;
  return [
    `HTTP/1.1 ${reply.status} ${STATUS_CODES[reply.status]}`,
    `content-type: ${reply.header("content-type")}`,
    `content-length: ${Buffer.byteLength(body)}`,
    `date: ${new Date().toUTCString()}`,
    "connection: close",
    "",
    body,
  ].join("\r\n");
}
