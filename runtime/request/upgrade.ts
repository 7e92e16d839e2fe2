// The interface through which a filter takes over a connection from a server.
import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import type { HeaderList } from "../message/headers.js";

/** An open WebSocket, as the ws package presents one. */
export interface Wire {
  /** Empty if there is none. */
  readonly protocol: string;
  readonly isPaused: boolean;
  readonly bufferedAmount: number;
  on(event: "message", listener: (data: Buffer | string, isBinary: boolean) => void): unknown;
  on(event: "pong", listener: () => void): unknown;
  on(event: "error", listener: (error: NodeJS.ErrnoException) => void): unknown;
  once(event: "close", listener: (code: number, reason: Buffer | string) => void): unknown;
  send(message: string | Uint8Array, written: (error?: Error) => void): void;
  ping(): void;
  pause(): void;
  resume(): void;
  close(code: number, reason: string): void;
  terminate(): void;
}

/** Two counts that grow while a connection reads, and while its peer accepts what was sent. */
export type Traffic = () => { readonly read: number; readonly sent: number };

/** What the handshake has settled. */
export interface Terms {
  readonly protocol: string | undefined;
  /** The headers to add to the 101 response. */
  readonly headers: [name: string, value: string][];
  readonly maxMessageSize: number;
}

export type Opened = (wire: Wire, traffic: Traffic) => void;

/** A connection that no longer speaks HTTP. The 101 response has not been written yet. */
export interface Handover {
  /** The raw connection, or a function that completes the handshake if the server has WebSockets of its own. */
  readonly connection: RawConnection | ((terms: Terms, opened: Opened) => void);
  /** The headers of the reply, after all wrappers. */
  readonly headers: HeaderList;
  /** Calls `onError`. */
  readonly report: (error: unknown) => void;
  /** Sets the function that closes the connection gracefully when the server shuts down. */
  readonly onShutdown: (end: () => void) => void;
}

export interface RawConnection {
  readonly req: IncomingMessage;
  readonly socket: Socket;
}

export interface Upgrade {
  /** Called with the connection if the final reply has the status 101. */
  takeOver: ((handover: Handover) => void) | undefined;
}
