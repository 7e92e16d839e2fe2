import type { Server as NodeServer } from "node:http";
import { treeOf } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import { checkOptions, LONGEST_TIMER_MS, usageError } from "../usage/usage-error.js";
import type { Values } from "../values/values.js";
import { nodeUsesOf } from "../dispatch/node-uses.js";
import { createContext } from "./context/context.js";
import { endpointOf, hostAndPort, listen, type Endpoint } from "./listen.js";
import { upgradeSupportOf } from "./http1/upgrade-support.js";
import { createNodeServer } from "./node-server.js";
import { connectionLimitsOf, type ConnectionOptions } from "./context/connection-options.js";
import type { ServiceOptions } from "./context/context.js";
import type { Shutdown } from "./context/shutdown.js";
import type { TlsOptions } from "./tls.js";

export interface ServeOptions extends ServiceOptions, ConnectionOptions {
  /** 3030 by default. With 0 the system picks a free one. */
  readonly port?: number;
  /** 127.0.0.1 by default, which only this machine can reach. Use "0.0.0.0" or "::" for all interfaces. */
  readonly host?: string;
  /** A Unix socket to listen on, in place of a port. A stale socket file is replaced, and `close` removes it. */
  readonly path?: string;
  /** A bound socket that this process inherited, in place of a port. systemd passes it as 3. */
  readonly fd?: number;
  /** Serves HTTPS. */
  readonly tls?: TlsOptions;
  /** Serves HTTP/2 beside HTTP/1.1: by ALPN with `tls`, and without it to clients with prior knowledge. */
  readonly http2?: boolean;
}

export interface CloseOptions {
  /** How many milliseconds requests in progress get before their connections are destroyed. 10,000 by default. */
  readonly deadline?: number;
  /**
   * How many milliseconds an idle HTTP/1 connection stays open, within the deadline, for a request that may be
   * on its way. That one is answered with `Connection: close`. 0 by default.
   */
  readonly drain?: number;
}

export interface Server {
  /** 0 on a Unix socket. */
  readonly port: number;
  /** Such as `http://127.0.0.1:3030`, with no trailing slash, or `unix:/run/app.sock`. */
  readonly url: string;
  /**
   * Stops listening, closes idle connections, ends event streams and closes WebSockets with 1001. Resolves once
   * the requests in progress are answered, or cut at the deadline. A later call can bring the deadline forward.
   *
   * @example process.once("SIGTERM", () => server.close({ deadline: 5000 }));
   */
  close(this: void, options?: CloseOptions): Promise<void>;
}

const OPTIONS = [
  "port",
  "host",
  "path",
  "fd",
  "tls",
  "http2",
  "maxHeaderSize",
  "headersTimeout",
  "keepAliveTimeout",
  "sendTimeout",
  "proxy",
  "onError",
  "limits",
];

/**
 * Serves `filter` over HTTP. The last value that it extracts is the answer. Resolves once it is listening.
 * Where it cannot, it fails with an error that says why and has the system's `code`, such as "EADDRINUSE".
 *
 * @example const server = await serve(hello | todos, { port: 3030 });
 */
export async function serve(filter: Filter<Values>, options: ServeOptions = {}): Promise<Server> {
  const tree = treeOf(filter, "serve");
  checkOptions("serve", options, OPTIONS);
  const { tls, proxy, http2 = false } = options;
  if (typeof http2 !== "boolean") throw usageError("The option http2", "true or false", http2);
  const endpoint = endpointOf(options);

  // Code that only some servers need is imported on demand, so a bundler can leave it out of the entry chunk.
  const findClient =
    proxy === undefined ? undefined : (await import("./context/proxy.js")).clientFinder(proxy);
  const context = createContext(tree, options, findClient);
  const limits = connectionLimitsOf(options, context.limits);
  if (nodeUsesOf(tree).hasAlternatives)
    (await import("../dispatch/unreachable-routes.js")).warnOfUnreachableRoutes(tree);
  const server = await createNodeServer(context, { tls, http2, upgrades: upgradeSupportOf(tree) }, limits);
  await listen(server, endpoint);
  // An accept error, such as running out of file descriptors, loses one connection and must not end the process.
  server.on("error", (error) => console.error("A connection could not be accepted:", error));
  return { ...locate(server, endpoint, tls ? "https" : "http"), close: closer(server, context.shutdown) };
}

function locate(server: NodeServer, endpoint: Endpoint, scheme: string): Pick<Server, "port" | "url"> {
  const bound = server.address();
  // Node does not know the path of an inherited Unix socket.
  if (bound === null || typeof bound === "string") return { port: 0, url: `unix:${bound ?? ""}` };
  const host = "host" in endpoint ? endpoint.host : bound.address;
  return { port: bound.port, url: `${scheme}://${hostAndPort(host, bound.port)}` };
}

function closer(server: NodeServer, shutdown: Shutdown): Server["close"] {
  let closed: Promise<unknown> | undefined;
  return async (options = {}) => {
    if (typeof options === "number") throw usageError("close", "options such as { deadline: 5000 }", options);
    const { deadline = 10_000, drain = 0 } = options;
    if (typeof deadline !== "number" || !(deadline >= 0)) {
      throw usageError("close", "a deadline of 0 or more milliseconds", deadline);
    }
    if (typeof drain !== "number" || !(drain >= 0)) {
      throw usageError("close", "a drain of 0 or more milliseconds", drain);
    }
    closed ??= Promise.all([
      new Promise((resolve) => server.close(resolve)),
      shutdown.start(Math.min(drain, LONGEST_TIMER_MS)),
    ]);
    const timer = setTimeout(() => shutdown.force(), Math.min(deadline, LONGEST_TIMER_MS));
    await closed;
    clearTimeout(timer);
  };
}
