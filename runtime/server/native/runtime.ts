// What `serve` asks of a runtime's own server.
import type { Endpoint } from "../listen.js";
import type { ServerPlan } from "../start.js";

export type Address = Exclude<Endpoint, { fd: number }>;

/** In PEM format. */
export interface KeyPair {
  readonly key: string;
  readonly cert: string;
}

export interface NativeServer {
  /** 0 on a Unix socket. */
  readonly port: number;
  /** Stops listening, closes idle connections, and resolves once the others have closed or `force` was called. */
  stop(): Promise<unknown>;
  /** Aborts the requests in progress. It may be called before `stop`, and more than once. */
  force(): void;
}

export interface Runtime {
  /** Whether this process has the runtime's server, and that server can do all that `plan` asks. */
  canServe(plan: ServerPlan): boolean;
  /** Throws an error with the system's `code` if it cannot listen. */
  listen(address: Address, keyPair: KeyPair | undefined, plan: ServerPlan): NativeServer;
}

/** Whether `version`, such as "1.5.0", is `major.minor` or later. */
export function isAtLeast(version: string, major: number, minor: number): boolean {
  const [ownMajor = 0, ownMinor = 0] = version.split(".", 2).map(Number);
  return ownMajor > major || (ownMajor === major && ownMinor >= minor);
}
