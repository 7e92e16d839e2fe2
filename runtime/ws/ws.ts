import { filterOf } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import { checkFunction } from "../usage/usage-error.js";
import { reject, Rejection } from "../errors/rejection.js";
import { Reply } from "../reply/reply.js";
import type { Incoming } from "../request/request.js";
import { WEBSOCKET_UPGRADES } from "../server/http1/upgrade-request.js";
import type { UpgradingLeaf } from "../server/http1/upgrade-support.js";
import { get } from "../filters/method.js";
import { checkOpening } from "./opening.js";
import { settingsOf, type Settings, type WsOptions } from "./options.js";
import { startSession } from "./session.js";
import type { Socket } from "./socket.js";

/** A valid WebSocket request. The connection is upgraded only if the route answers with the reply from `accept`. */
export interface Handshake<Protocol extends string | undefined = string | undefined> {
  /** The subprotocol that the socket will use, unless the reply's `Sec-WebSocket-Protocol` selects another. */
  readonly protocol: Protocol;
  /**
   * Returns the 101 reply, and runs `handler` once it is sent. The socket closes with 1000 when the handler
   * returns, and with 1011 when it throws. The error goes to `onError`.
   *
   * The request's `signal()` aborts once the socket has closed. If the client disconnects during the handshake,
   * `handler` does not run.
   *
   * Headers set on the reply are sent, except those reserved for the handshake. To pick a subprotocol for this
   * request, call `.withHeader("sec-websocket-protocol", name)`. The client must have offered that name, and it
   * must be in `protocols` if that is set. Any other value is reported to `onError` and ignored.
   *
   * @example handshake.accept(async (socket) => { for await (const message of socket) await socket.send(message); })
   */
  accept(this: void, handler: (socket: Socket<Protocol>) => unknown): Reply<undefined, 101, never>;
}

const NOT_ALONE = reject(400, "A WebSocket handshake must use HTTP/1.1, have no body, and not be pipelined.");
const NO_SOCKET = reject(
  501,
  "WebSockets need a server started by serve(). In tests, use request().websocket().",
);

/**
 * Matches GET, and extracts a WebSocket handshake to accept. Rejects with 426 if the request is not an upgrade,
 * with 400 for a malformed handshake or no common subprotocol, and with 403 for an origin that is not allowed.
 *
 * A WebSocket version other than 13 also gives 426.
 *
 * @example (route`/echo` & ws()).map((handshake) => handshake.accept((socket) => socket.send("Hello")))
 */
export function ws<const Protocol extends string>(
  options: WsOptions<Protocol> & { readonly protocols: readonly Protocol[] },
): Filter<[Handshake<Protocol>]>;
/**
 * Matches GET, and extracts a WebSocket handshake to accept. Rejects with 426 if the request is not an upgrade,
 * with 400 for a malformed handshake, and with 403 for an origin that is not allowed.
 *
 * A WebSocket version other than 13 also gives 426.
 *
 * @example (route`/echo` & ws()).map((handshake) => handshake.accept((socket) => socket.send("Hello")))
 */
export function ws(options?: WsOptions): Filter<[Handshake]>;
export function ws(options: WsOptions = {}): Filter<[Handshake]> {
  const settings = settingsOf(options);
  const leaf: UpgradingLeaf = {
    kind: "leaf",
    arity: 1,
    upgrades: WEBSOCKET_UPGRADES,
    maxMessageSize: settings.maxMessageSize,
    metadata: { rejects: [400, 403, 426] },
    read: ({ request }) => handshakeOf(request, settings),
  };
  return get().and(filterOf<[Handshake]>(leaf));
}

function handshakeOf(request: Incoming, settings: Settings): Handshake | Rejection {
  const protocol = checkOpening(request, settings);
  if (protocol instanceof Rejection) return protocol;
  const { upgrade } = request;
  if (upgrade === undefined) return NO_SOCKET;
  if (upgrade === "unfit") return NOT_ALONE;
  return {
    protocol,
    accept(handler) {
      checkFunction("accept", handler);
      upgrade.takeOver = (handover) => startSession(handover, { request, settings, protocol, handler });
      return new Reply(101, [], undefined);
    },
  };
}
