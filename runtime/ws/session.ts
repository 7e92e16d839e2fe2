// Completes an accepted handshake and runs the socket's handler.
import { headerPairs, headerValue } from "../message/headers.js";
import { usageError } from "../usage/usage-error.js";
import type { Incoming } from "../request/request.js";
import type { Handover, Opened, Terms } from "../request/upgrade.js";
import { Connection } from "./connection.js";
import { keepAlive } from "./keep-alive.js";
import { listOf } from "./opening.js";
import type { Settings } from "./options.js";
import { upgradeRaw } from "./raw-upgrade.js";
import type { Socket } from "./socket.js";

/** Headers that the reply cannot set: the handshake writes them itself, and a 101 has no content. */
const RESERVED = /^(?:connection|upgrade|content-length|transfer-encoding|sec-websocket-.*)$/;

/** A handshake on which `accept` was called. */
interface Accepted {
  readonly request: Incoming;
  readonly settings: Settings;
  /** The negotiated subprotocol. */
  readonly protocol: string | undefined;
  readonly handler: (socket: Socket) => unknown;
}

export function startSession(handover: Handover, accepted: Accepted): void {
  const { settings, handler } = accepted;
  const terms: Terms = {
    protocol: pickedProtocol(handover, accepted) ?? accepted.protocol,
    headers: headerPairs(handover.headers).filter(([name]) => !RESERVED.test(name)),
    maxMessageSize: settings.maxMessageSize,
  };
  const opened: Opened = (wire, traffic) => {
    const connection = new Connection(wire);
    if (settings.pingInterval > 0) keepAlive(wire, traffic, settings.pingInterval);
    handover.onShutdown(() => void connection.close(1001, "The server is shutting down."));
    new Promise((resolve) => resolve(handler(connection))).then(
      () => void connection.close(),
      (error: unknown) => {
        handover.report(error);
        void connection.close(1011);
      },
    );
  };
  if (typeof handover.connection === "function") handover.connection(terms, opened);
  else upgradeRaw(handover.connection, terms, opened);
}

/** The subprotocol in the reply's header. One that is not offered or not supported is reported, and not sent. */
function pickedProtocol({ headers, report }: Handover, { request, settings }: Accepted): string | undefined {
  const picked = headerValue(headers, "sec-websocket-protocol");
  if (!picked) return undefined;
  const isOffered = listOf(request.headerValue("sec-websocket-protocol")).includes(picked);
  if (isOffered && (settings.protocols?.includes(picked) ?? true)) return picked;
  const expected = isOffered ? "one of the option protocols" : "one subprotocol that the client offered";
  report(usageError("The reply header sec-websocket-protocol", expected, picked));
  return undefined;
}
