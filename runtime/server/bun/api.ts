// The parts of Bun's API that are used here. Bun's own types would replace globals that @types/node declares.
import type { Answer } from "../native/native-request.js";
import type { KeyPair } from "../native/runtime.js";

export interface BunServer {
  readonly port: number | undefined;
  /** `null` on a Unix socket, and once the request has ended. */
  requestIP(request: Request): { readonly address: string; readonly port: number } | null;
  /** Sets the idle timeout of the request's connection, also for the time after the request. 0 removes it. */
  timeout(request: Request, seconds: number): void;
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
