// The parts of Deno's API that are used here.
import type { Answer } from "../native/native-request.js";
import type { KeyPair } from "../native/runtime.js";

/** A Unix socket has neither property. */
interface DenoAddress {
  readonly hostname?: string;
  readonly port?: number;
}

export interface HandlerInfo {
  /** Throws once the request has ended. */
  readonly remoteAddr: DenoAddress;
}

interface DenoServer {
  readonly addr: DenoAddress;
  shutdown(): Promise<void>;
}

interface DenoServeOptions extends DenoAddress, Partial<KeyPair> {
  readonly path?: string;
  /** Closes every connection, unless `shutdown` has been called. Then aborting it throws an uncaught error. */
  readonly signal: AbortSignal;
  readonly automaticCompression: boolean;
  onListen(): void;
}

interface DenoApi {
  readonly version: { readonly deno: string };
  serve(options: DenoServeOptions, handler: (request: Request, info: HandlerInfo) => Answer): DenoServer;
}

/** `undefined` if a bundle that was made for Deno runs elsewhere. */
export function deno(): DenoApi | undefined {
  return (globalThis as { Deno?: DenoApi }).Deno;
}
