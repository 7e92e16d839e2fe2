// One kind of client for both versions of HTTP, which can leave at any moment.
import { once } from "node:events";
import { request } from "node:http";
import { connect as connectHttp2 } from "node:http2";
import { connect } from "node:net";
import { connect as connectTls } from "node:tls";
import { certificates } from "../support/transport.mjs";

const ignore = () => {};

/** The status and text of an answer, or "broken" where it did not come whole. */
async function outcomeOf(head, isWhole) {
  try {
    const { status, body } = await head;
    const text = Buffer.concat(await body.toArray()).toString();
    return isWhole(body) ? { status, text } : "broken";
  } catch {
    return "broken";
  }
}

/** `socket` is the TCP connection, and `channel` is what HTTP is spoken on. */
function dial(port, alpn) {
  const socket = connect(port, "127.0.0.1");
  if (!alpn) return { socket, channel: socket };
  const options = { socket, host: "127.0.0.1", ca: certificates().authority.cert, ALPNProtocols: [alpn] };
  return { socket, channel: connectTls(options).on("error", ignore) };
}

/** Each request has a connection of its own. */
function http1(port, alpn) {
  const sockets = [];
  return {
    start(path, { method = "GET", headers } = {}) {
      const { socket, channel } = dial(port, alpn);
      sockets.push(socket);
      const outgoing = request({
        path,
        method,
        headers: { connection: "keep-alive", ...headers },
        createConnection: () => channel,
      }).on("error", ignore);
      const head = once(outgoing, "response").then(([body]) => ({
        status: body.statusCode,
        body: body.on("error", ignore),
      }));
      head.catch(ignore);
      return { socket, channel, outgoing, head, outcome: () => outcomeOf(head, (body) => body.complete) };
    },
    close: () => sockets.forEach((socket) => socket.destroy()),
  };
}

/** All requests share one connection. */
function http2(port, alpn) {
  const { socket, channel } = dial(port, alpn);
  const session = connectHttp2(`http://127.0.0.1:${port}`, { createConnection: () => channel });
  session.on("error", ignore);
  return {
    start(path, { method = "GET", headers } = {}) {
      const cancelling = new AbortController();
      const outgoing = session
        .request({ ":path": path, ":method": method, ...headers }, { signal: cancelling.signal })
        .on("error", ignore);
      const head = new Promise((resolve, reject) => {
        outgoing.once("response", (fields) => resolve({ status: fields[":status"], body: outgoing }));
        outgoing.once("close", reject);
      });
      head.catch(ignore);
      return {
        socket,
        channel,
        outgoing,
        head,
        cancelling,
        outcome: () => outcomeOf(head, (body) => !body.rstCode),
      };
    },
    close() {
      session.destroy();
      socket.destroy();
    },
  };
}

const DISCONNECTS = {
  "closes its connection": ({ socket }) => socket.destroy(),
  "resets its connection": ({ socket }) => socket.resetAndDestroy(),
};

/** `leavings` are the ways to abandon what `start` gave. */
export const PROTOCOLS = [
  { name: "HTTP/1.1", connect: http1, leavings: DISCONNECTS },
  {
    name: "HTTP/2",
    connect: http2,
    leavings: {
      ...DISCONNECTS,
      "cancels its stream": ({ cancelling }) => cancelling.abort(),
      "resets its stream with NO_ERROR": ({ outgoing }) => outgoing.destroy(),
    },
  },
];

const TLS_DISCONNECTS = { ...DISCONNECTS, "ends its TLS session": ({ channel }) => channel.end() };

export const OVER_TLS = [
  {
    name: "HTTP/1.1 over TLS",
    connect: (port) => http1(port, "http/1.1"),
    leavings: TLS_DISCONNECTS,
    isSecure: true,
  },
  {
    name: "HTTP/2 over TLS",
    connect: (port) => http2(port, "h2"),
    leavings: TLS_DISCONNECTS,
    isSecure: true,
  },
];

/** Sends a whole request. */
export function begin(client, path, { body, ...init } = {}) {
  const call = client.start(path, { method: body === undefined ? "GET" : "POST", ...init });
  call.outgoing.end(body);
  return call;
}

export const ask = (client, path, init) => begin(client, path, init).outcome();

export const HANDSHAKE = [
  "GET / HTTP/1.1",
  "Host: a",
  "Connection: Upgrade",
  "Upgrade: websocket",
  "Sec-WebSocket-Version: 13",
  "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA==",
  "\r\n",
].join("\r\n");

/** A multipart body is `START`, the bytes of its one file, and `END`. */
export const FORM = {
  headers: { "content-type": "multipart/form-data; boundary=b" },
  START: '--b\r\nContent-Disposition: form-data; name="f"; filename="f"\r\n\r\n',
  END: "\r\n--b--\r\n",
};
