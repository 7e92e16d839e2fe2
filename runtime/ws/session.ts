// Completes an accepted handshake and runs the socket's handler.
import type { Socket as NetSocket } from "node:net";
import { WebSocketServer, type WebSocket } from "ws";
import { headerPairs, headerValue } from "../message/headers.js";
import { usageError } from "../usage/usage-error.js";
import { unref } from "../async/timers.js";
import type { Handover } from "../request/upgrade.js";
import { outflowOf } from "../server/connection/node-internals.js";
import { Connection } from "./connection.js";
import { listOf } from "./opening.js";
import type { Settings } from "./options.js";
import type { Socket } from "./socket.js";

/** Headers that the reply cannot set: the handshake writes them itself, and a 101 has no content. */
const RESERVED = /^(?:connection|upgrade|content-length|transfer-encoding|sec-websocket-.*)$/;

export function startSession(
  handover: Handover,
  settings: Settings,
  negotiated: string | undefined,
  handler: (socket: Socket) => unknown,
): void {
  const { req, socket, headers } = handover;
  const protocol = pickedProtocol(handover, settings) ?? negotiated;
  // This server does not listen and only holds options, so creating one for each handshake is cheap.
  const server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: settings.maxMessageSize,
    handleProtocols: () => protocol ?? false,
  });
  server.on("headers", (lines) => {
    for (const [name, value] of headerPairs(headers))
      if (!RESERVED.test(name)) lines.push(`${name}: ${value}`);
  });
  // ws writes both headers and text messages as strings, but only the messages are UTF-8.
  socket.setDefaultEncoding("latin1");
  server.handleUpgrade(req, socket, Buffer.alloc(0), (ws) => {
    socket.setDefaultEncoding("utf8");
    const connection = new Connection(ws);
    if (settings.pingInterval > 0) keepAlive(ws, socket, settings.pingInterval);
    handover.onShutdown(() => void connection.close(1001, "The server is shutting down."));
    new Promise((resolve) => resolve(handler(connection))).then(
      () => void connection.close(),
      (error: unknown) => {
        handover.report(error);
        void connection.close(1011);
      },
    );
  });
}

/** The subprotocol in the reply's header. One that is not offered or not supported is reported, and not sent. */
function pickedProtocol({ req, headers, report }: Handover, { protocols }: Settings): string | undefined {
  const picked = headerValue(headers, "sec-websocket-protocol");
  if (!picked) return undefined;
  const isOffered = listOf(req.headers["sec-websocket-protocol"]).includes(picked);
  if (isOffered && (protocols?.includes(picked) ?? true)) return picked;
  const expected = isOffered ? "one of the option protocols" : "one subprotocol that the client offered";
  report(usageError("The reply header sec-websocket-protocol", expected, picked));
  return undefined;
}

/** Pings periodically, so that proxies keep an idle connection open and a dead peer is disconnected. */
function keepAlive(ws: WebSocket, socket: NetSocket, interval: number): void {
  let readAtLastPing: number | undefined;
  let sentAtLastPing = 0;
  let backlogAtLastPing = 0;
  const timer = setInterval(() => {
    const { sent } = outflowOf(socket);
    // A ping is queued behind earlier messages. A peer that is reading them, with no growing backlog, is alive.
    const isCatchingUp = sent > sentAtLastPing && ws.bufferedAmount <= backlogAtLastPing;
    if (socket.bytesRead === readAtLastPing && !ws.isPaused && !isCatchingUp) return ws.terminate();
    // While reading is paused, a lack of incoming data does not mean that the peer is dead.
    readAtLastPing = ws.isPaused ? undefined : socket.bytesRead;
    const isBehind = ws.bufferedAmount > 0;
    ws.ping();
    sentAtLastPing = sent;
    backlogAtLastPing = isBehind ? ws.bufferedAmount : -1;
  }, interval);
  unref(timer);
  ws.once("close", () => clearInterval(timer));
}
