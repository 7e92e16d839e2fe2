// A WebSocket client, with a loopback server for the filter under test.
import type { IncomingMessage } from "node:http";
import { buffer } from "node:stream/consumers";
import { WebSocket } from "ws";
import { filterOf, treeOf } from "../combinators/tree-filter.js";
import type { Exchange } from "../tree/exchange.js";
import { headerPairs } from "../message/headers.js";
import type { Filter } from "../combinators/filter.js";
import { checkOptions } from "../usage/usage-error.js";
import { hostsInTarget } from "../request/request.js";
import type { Values } from "../values/values.js";
import type { ErrorHandler } from "../dispatch/responder.js";
import { serve } from "../server/serve.js";
import { Connection } from "../ws/connection.js";
import type { Socket } from "../ws/socket.js";
import type { Parts } from "./memory-request.js";

export interface TestSocketOptions {
  /** The subprotocols to offer. */
  readonly protocols?: readonly string[];
  readonly onError?: ErrorHandler;
}

/** The client's end of a WebSocket. */
export interface TestSocket extends Socket {
  /** The headers of the 101 reply. */
  readonly headers: Headers;
}

/** @internal */
export async function connect(
  parts: Parts,
  filter: Filter<Values>,
  options: TestSocketOptions,
): Promise<TestSocket> {
  const { protocols = [], onError } = checkOptions("websocket", options, ["protocols", "onError"]);
  function enter({ request }: Exchange): void {
    for (const attach of parts.extensions) attach(request.native);
    if (parts.remote) Object.defineProperty(request, "remote", { value: parts.remote });
  }
  const prepared = filterOf({ kind: "layer", inner: treeOf(filter, "websocket"), layer: { enter } });
  const server = await serve(prepared, { port: 0, onError, limits: parts.limits });
  try {
    const socket = await open(server.url, parts, protocols);
    void socket.closed.then(() => server.close());
    return socket;
  } catch (error) {
    await server.close({ deadline: 0 });
    throw error;
  }
}

function open(url: string, { target, headers }: Parts, protocols: readonly string[]): Promise<TestSocket> {
  const [host] = hostsInTarget(target);
  const ws = new WebSocket(url, [...protocols], {
    headers: { ...(host && { host }), ...Object.fromEntries(headers) },
    // Set the path directly: as part of the URL, it would be normalised.
    finishRequest: (outgoing) => Object.assign(outgoing, { path: target }).end(),
  });
  const connection = new Connection(ws);
  return new Promise((resolve, reject) => {
    ws.on("error", reject);
    ws.once("unexpected-response", (_, response) => void refusal(response).then(reject, reject));
    ws.once("upgrade", ({ rawHeaders }) => {
      ws.once("open", () =>
        resolve(Object.assign(connection, { headers: new Headers(headerPairs(rawHeaders)) })),
      );
    });
  });
}

async function refusal(response: IncomingMessage): Promise<Error> {
  const { statusCode: status, rawHeaders } = response;
  // Read only a body of known length: an event stream, for example, would never end.
  const body = response.headers["content-length"] ? await buffer(response) : Buffer.alloc(0);
  const cause = new Response(body.length > 0 ? body : null, { status, headers: headerPairs(rawHeaders) });
  return new Error(`The WebSocket handshake was answered with ${status}, not 101. ${body.toString()}`, {
    cause,
  });
}
