// Completes a handshake on a connection of node:http, with the ws package.
import { WebSocketServer } from "ws";
import type { Opened, RawConnection, Terms } from "../request/upgrade.js";
import { outflowOf } from "../server/connection/node-internals.js";

export function upgradeRaw({ req, socket }: RawConnection, terms: Terms, opened: Opened): void {
  // This server does not listen and only holds options, so creating one for each handshake is cheap.
  const server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: terms.maxMessageSize,
    handleProtocols: () => terms.protocol ?? false,
  });
  server.on("headers", (lines) => {
    for (const [name, value] of terms.headers) lines.push(`${name}: ${value}`);
  });
  // ws writes both headers and text messages as strings, but only the messages are UTF-8.
  socket.setDefaultEncoding("latin1");
  server.handleUpgrade(req, socket, Buffer.alloc(0), (ws) => {
    socket.setDefaultEncoding("utf8");
    opened(ws, () => ({ read: socket.bytesRead, sent: outflowOf(socket).sent }));
  });
}
