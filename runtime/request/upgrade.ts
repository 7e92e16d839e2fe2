// How a filter takes a connection over from a server, with neither importing the other.
import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import type { HeaderList } from "../message/headers.js";

/** A connection that has left HTTP, and whose 101 is still to be written. */
export interface Handover {
  readonly req: IncomingMessage;
  readonly socket: Socket;
  /** The headers of the reply, after all wrappers. */
  readonly headers: HeaderList;
  /** Tells `onError`. */
  readonly report: (error: unknown) => void;
  /** Sets how the connection is asked to end when the server closes. */
  readonly onShutdown: (end: () => void) => void;
}

export interface Upgrade {
  /** Gets the connection, if the reply that is finally sent has the status 101. */
  takeOver: ((handover: Handover) => void) | undefined;
}
