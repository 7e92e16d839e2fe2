// Serves HTTP/2 on connections that the HTTP/1.1 server has accepted.
import type { IncomingHttpHeaders, ServerHttp2Stream } from "node:http2";
import type { Socket } from "node:net";
import type { TLSSocket } from "node:tls";
import { urlLimitError } from "../../request/limits.js";
import type { Context } from "../context/context.js";
import { deliver } from "../write/respond.js";
import { http2HostError } from "./headers.js";
import { Http2Request } from "./http2-request.js";
import { destroyAfter } from "../connection/destroy-after.js";
import { headTooLarge } from "../connection/protocol-errors.js";
import type { ConnectionLimits } from "../context/connection-options.js";
import type { StalledConnections } from "../connection/stalled-connections.js";

export type Accept = (socket: Socket) => void;

const PREFACE = Buffer.from("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n");

/** How long a client gets to close its side after we close ours. It may still be reading a reply. */
const LINGER_MS = 30_000;
/** The same for an idle connection, whose client may not notice the close until its next request. */
const IDLE_LINGER_MS = 1000;

/** Browsers send each cookie as a header of its own, and Node resets a request with more than 128. */
const MAX_HEADERS = 2000;

/** Returns an acceptor that serves HTTP/2 to clients that ask for it, and passes the others to `http1`. */
export function withHttp2(
  http1: Accept,
  isTls: boolean,
  context: Context,
  limits: ConnectionLimits,
  stalled: StalledConnections,
): Accept {
  const http2 = http2Acceptor(context, limits, stalled);
  if (!isTls) return byPreface(http1, http2, limits.headersTimeout);
  return (socket) => ((socket as TLSSocket).alpnProtocol === "h2" ? http2 : http1)(socket);
}

function http2Acceptor(context: Context, limits: ConnectionLimits, stalled: StalledConnections): Accept {
  const { maxHeaderSize, headersTimeout, keepAliveTimeout } = limits;
  const server = process.getBuiltinModule("node:http2").createServer({
    // Node silently resets a stream with a larger head, so its limit is well above ours. It adds 32 bytes per
    // header.
    settings: { maxConcurrentStreams: 100, maxHeaderListSize: 4 * maxHeaderSize + 32 * MAX_HEADERS },
    maxHeaderListPairs: MAX_HEADERS,
    // In megabytes. Outgoing replies count, so with Node's default of 10 one large download gets other requests
    // refused.
    maxSessionMemory: 1024,
  });

  function answer(request: Http2Request, headers: IncomingHttpHeaders, rawHeaders: readonly string[]): void {
    let size = 0;
    for (const text of rawHeaders) size += text.length;
    const refusal =
      size > maxHeaderSize
        ? (urlLimitError(request, context.limits) ?? headTooLarge(maxHeaderSize))
        : http2HostError(headers);
    deliver(request, context.responder, refusal);
  }

  return (socket) => {
    const open = new Map<ServerHttp2Stream, Http2Request>();
    let linger = LINGER_MS;
    function forget(this: ServerHttp2Stream): void {
      open.delete(this);
    }
    stalled.watch(socket, { [Symbol.iterator]: () => open.values() });
    socket.allowHalfOpen = false;
    socket.once("finish", () => destroyAfter(socket, linger));
    server.once("session", (session) => {
      session.on(
        "stream",
        (stream: ServerHttp2Stream, headers: IncomingHttpHeaders, _: number, raw: string[]) => {
          const request = new Http2Request(stream, headers, socket, context);
          open.set(stream.on("close", forget), request);
          answer(request, headers, raw);
        },
      );
      function close(): void {
        if ([...open.keys()].every((stream) => stream.writableFinished)) linger = IDLE_LINGER_MS;
        // This refuses new streams and lets the open ones finish.
        session.close();
      }
      function closeIdle(): void {
        // A connection with a slow handler or a quiet event stream is not idle.
        if (open.size > 0) return void session.setTimeout(keepAliveTimeout);
        close();
        // `close` alone would wait for a stream whose head never completes.
        session.destroy();
      }
      // Node emits "stream" only once the head is complete, so until then the connection counts as idle.
      session.on("timeout", closeIdle).setTimeout(Math.min(headersTimeout, keepAliveTimeout));
      session.once("stream", () => session.setTimeout(keepAliveTimeout));
      context.shutdown.track(socket, close);
    });
    server.emit("connection", socket);
  };
}

/** Detects the protocol without TLS: no HTTP/1.1 request starts with the HTTP/2 preface. */
function byPreface(http1: Accept, http2: Accept, timeout: number): Accept {
  return (socket) => {
    let seen = Buffer.alloc(0);
    const drop = (): void => void socket.destroy();
    const timer = setTimeout(drop, timeout).unref();
    const forget = (): void => clearTimeout(timer);

    function look(chunk: Buffer): void {
      seen = Buffer.concat([seen, chunk]);
      const agrees = seen.subarray(0, PREFACE.length).equals(PREFACE.subarray(0, seen.length));
      if (agrees && seen.length < PREFACE.length) return;
      forget();
      socket.off("data", look).off("end", drop).off("error", drop).off("close", forget);
      socket.pause().unshift(seen);
      if (agrees) return http2(socket);
      http1(socket);
      socket.resume();
    }

    socket.on("data", look).on("end", drop).on("error", drop).on("close", forget);
  };
}
