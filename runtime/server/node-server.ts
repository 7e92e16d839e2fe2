// Creates the Node server for `serve`, and passes each connection to the handler for its protocol.
import { createServer, type Server, type ServerOptions, type ServerResponse } from "node:http";
import type { Socket } from "node:net";
import type { Rejection } from "../errors/rejection.js";
import type { Context } from "./context/context.js";
import { deliver } from "./write/respond.js";
import type { Accept, withHttp2 } from "./http2/sessions.js";
import { after, closeWhenIdle } from "./http1/idle-close.js";
import { keepOneTick } from "./keep-tick.js";
import { KeepAlive } from "./http1/keep-alive.js";
import { answerClientError, writeLastReply } from "./http1/client-error.js";
import {
  protocolErrorOf,
  protocolErrorInHead,
  hasUnsafeFraming,
  NOT_A_PROXY,
  UNKNOWN_EXPECTATION,
} from "./connection/protocol-errors.js";
import { currentResponse } from "./connection/node-internals.js";
import { followsLastReply, ExpectingRequest, NodeRequest } from "./http1/node-request.js";
import type { ConnectionLimits } from "./context/connection-options.js";
import { peerOf } from "./connection/peer.js";
import { StalledConnections, sweepInterval } from "./connection/stalled-connections.js";
import type { TlsOptions } from "./tls.js";
import type { UpgradeSupport } from "./http1/upgrade-support.js";

export interface Protocols {
  readonly tls: TlsOptions | undefined;
  readonly http2: boolean;
  readonly upgrades: UpgradeSupport | undefined;
}

/** TLS and HTTP/2 are imported only when used, so a bundler can leave them out of the entry chunk. */
export async function createNodeServer(
  context: Context,
  protocols: Protocols,
  limits: ConnectionLimits,
): Promise<Server> {
  keepOneTick();
  const { tls, http2, upgrades } = protocols;
  const { maxHeaderSize, headersTimeout, keepAliveTimeout } = limits;
  const options: ServerOptions & Pick<TlsOptions, "handshakeTimeout"> = {
    maxHeaderSize,
    // `KeepAlive` does this job.
    keepAliveTimeout: 0,
    headersTimeout,
    handshakeTimeout: tls?.handshakeTimeout ?? headersTimeout,
    connectionsCheckingInterval: sweepInterval(headersTimeout),
    // We check this ourselves, since Node's error response has no body.
    requireHostHeader: false,
    // A limit on the whole request would abort long uploads. `limits.bodyTimeout` aborts those that stall.
    requestTimeout: 0,
    IncomingMessage: upgrades?.messageClass(),
  };
  const server =
    tls === undefined
      ? createServer(options)
      : (await import("./tls.js")).createTlsServer(tls, options, http2);

  // By default Node silently drops headers beyond a count. Their total size is still limited.
  server.maxHeadersCount = 0;
  const keepAlive = new KeepAlive(keepAliveTimeout);
  answerRequests(server, context, keepAlive);
  server.on("clientError", (error: NodeJS.ErrnoException, socket: Socket) => {
    // Bun's HTTP/1 parser also sees the preface of a connection that goes to HTTP/2.
    if (http2 && !tls && error.code === "HPE_PAUSED_H2_UPGRADE" && !keepAlive.has(socket)) return;
    const protocolError = protocolErrorOf(error, context.limits.urlSize, maxHeaderSize);
    answerClientError(protocolError, socket, context.responder);
  });
  if (upgrades) {
    server.on("upgrade", (req, _, head) => {
      keepAlive.forget(req.socket);
      upgrades.handle(req, head, context);
    });
  }
  // `close` calls this, and Node's version would truncate a reply that has ended but is still being sent.
  server.closeIdleConnections = () => {};
  const addHttp2 = http2 ? (await import("./http2/sessions.js")).withHttp2 : undefined;
  routeConnections(server, context, limits, tls !== undefined, addHttp2);
  return server;
}

function answerRequests(server: Server, context: Context, keepAlive: KeepAlive): void {
  const { responder } = context;

  function answer(request: NodeRequest, res: ServerResponse, protocolError: Rejection | undefined): void {
    if (followsLastReply(res.req)) return drop(res);
    if (hasUnsafeFraming(res.req)) request.closeAfterReply();
    if (protocolError) res.shouldKeepAlive = false;
    deliver(request, responder, protocolError);
  }

  server.on("request", (req, res) =>
    answer(new NodeRequest(req, res, context, keepAlive.note(res)), res, protocolErrorInHead(req)),
  );
  server.on("checkContinue", (req, res) =>
    answer(new ExpectingRequest(req, res, context, keepAlive.note(res)), res, protocolErrorInHead(req)),
  );
  server.on("checkExpectation", (req, res) =>
    answer(new NodeRequest(req, res, context, keepAlive.note(res)), res, UNKNOWN_EXPECTATION),
  );
  server.on("connect", ({ socket }) => {
    socket.on("error", () => {}).resume();
    if (currentResponse(socket)) socket.destroy();
    else writeLastReply(responder.refuseUnparsed(NOT_A_PROXY), socket);
  });
}

/** RFC 9112 section 9.6 forbids running a request that cannot be answered, so that the client can safely retry it. */
function drop(res: ServerResponse): void {
  // This reply is never sent. It is queued because Node pauses a connection only when replies pile up on it.
  if (!res.socket) res.writeHead(503).end();
  res.req.resume();
}

function routeConnections(
  server: Server,
  context: Context,
  limits: ConnectionLimits,
  isTls: boolean,
  addHttp2: typeof withHttp2 | undefined,
): void {
  const { shutdown } = context;
  const event = isTls ? "secureConnection" : "connection";
  const nodeListeners = server.listeners(event) as Accept[];
  const stalled = new StalledConnections(limits.sendTimeout, context.limits.bodyTimeout);
  const acceptHttp1: Accept = (socket) => {
    stalled.watch(socket);
    for (const listener of nodeListeners) listener.call(server, socket);
  };
  const accept = addHttp2?.(acceptHttp1, isTls, context, limits, stalled) ?? acceptHttp1;

  server.removeAllListeners(event).on(event, (socket: Socket) => {
    if (shutdown.started && shutdown.drain === 0) return void socket.destroy();
    // Node caches the address on first access. After a disconnect it would be unavailable for logs.
    peerOf(socket);
    shutdown.track(socket, () => closeWhenIdle(socket, shutdown.drain));
    accept(socket);
  });
  if (!isTls) return;
  // Track the underlying TCP sockets too. After the handshake, the TLS socket handles the shutdown.
  server.on("connection", (socket) =>
    shutdown.track(socket, () =>
      after(shutdown.drain, socket, () => socket.bytesRead === 0 && socket.destroy()),
    ),
  );
}
