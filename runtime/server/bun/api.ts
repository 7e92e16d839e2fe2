// The parts of Bun's API that are used here. Bun's own types would replace globals that @types/node declares.
import type { Answer } from "../native/native-request.js";
import type { KeyPair } from "../native/runtime.js";

export interface BunSocket {
  readonly data: SocketListener;
  getBufferedAmount(): number;
  send(message: string | Uint8Array): void;
  ping(): void;
  pause(): void;
  resume(): void;
  /** Reports the socket as closed at once, without waiting for the peer or for what is still buffered. */
  close(code: number, reason: string): void;
  terminate(): void;
}

/** Gets the events of one socket. */
export interface SocketListener {
  opened(socket: BunSocket): void;
  received(message: string | Buffer): void;
  pinged(): void;
  ponged(): void;
  drained(): void;
  closed(code: number, reason: string): void;
}

export interface BunSocketOptions {
  readonly maxPayloadLength: number;
  /** Bun drops a message that is sent while more than this is buffered. 0 means no limit. */
  readonly backpressureLimit: number;
  readonly idleTimeout: number;
  readonly sendPings: boolean;
  open(socket: BunSocket): void;
  message(socket: BunSocket, message: string | Buffer): void;
  ping(socket: BunSocket): void;
  pong(socket: BunSocket): void;
  drain(socket: BunSocket): void;
  close(socket: BunSocket, code: number, reason: string): void;
}

export interface BunServer {
  readonly port: number | undefined;
  /** `null` on a Unix socket, and once the request has ended. */
  requestIP(request: Request): { readonly address: string; readonly port: number } | null;
  /** Sets the idle timeout of the request's connection, also for the time after the request. 0 removes it. */
  timeout(request: Request, seconds: number): void;
  /** Sends the 101 response and opens the socket. Returns `false` if it cannot, as when the client has left. */
  upgrade(request: Request, options: { headers: Headers; data: SocketListener }): boolean;
  stop(closeActiveConnections?: boolean): Promise<void>;
}

interface BunServeOptions {
  readonly hostname?: string;
  readonly port?: number;
  readonly unix?: string;
  readonly tls: KeyPair | undefined;
  readonly development: boolean;
  readonly reusePort: boolean;
  /** In seconds, at most 255. */
  readonly idleTimeout: number;
  readonly maxRequestBodySize: number;
  readonly websocket: BunSocketOptions | undefined;
  fetch(request: Request, server: BunServer): Answer;
}

interface BunApi {
  readonly version: string;
  serve(options: BunServeOptions): BunServer;
}

/** `undefined` if a bundle that was made for Bun runs elsewhere. */
export function bun(): BunApi | undefined {
  return (globalThis as { Bun?: BunApi }).Bun;
}
