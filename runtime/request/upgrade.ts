// The interface through which a filter takes over a connection from a server.
import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import type { HeaderList } from "../message/headers.js";

/** A connection that no longer speaks HTTP. The 101 response has not been written yet. */
export interface Handover {
  readonly req: IncomingMessage;
  readonly socket: Socket;
  /** The headers of the reply, after all wrappers. */
  readonly headers: HeaderList;
  /** Calls `onError`. */
  readonly report: (error: unknown) => void;
  /** Sets the function that closes the connection gracefully when the server shuts down. */
  readonly onShutdown: (end: () => void) => void;
}

export interface Upgrade {
  /** Called with the connection if the final reply has the status 101. */
  takeOver: ((handover: Handover) => void) | undefined;
}
