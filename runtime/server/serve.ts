import { treeOf } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import { checkOptions, LONGEST_TIMER_MS, usageError } from "../usage/usage-error.js";
import type { Values } from "../values/values.js";
import { nodeUsesOf } from "../dispatch/node-uses.js";
import { createContext } from "./context/context.js";
import { endpointOf } from "./listen.js";
import { startNodeServer, type RunningServer, type ServerPlan } from "./start.js";
import { connectionLimitsOf, type ConnectionOptions } from "./context/connection-options.js";
import type { ServiceOptions } from "./context/context.js";
import type { TlsOptions } from "./tls.js";

export interface ServeOptions extends ServiceOptions, ConnectionOptions {
  /** 3030 by default. With 0 the system picks a free one. */
  readonly port?: number;
  /** 127.0.0.1 by default, which only this machine can reach. Use "0.0.0.0" or "::" for all interfaces. */
  readonly host?: string;
  /**
   * A Unix socket to listen on, in place of a port. A stale socket file is replaced, and `close` removes it. A live
   * socket, or a file of another kind, gives "EADDRINUSE".
   */
  readonly path?: string;
  /** A bound socket that this process inherited, in place of a port. systemd passes it as 3. */
  readonly fd?: number;
  /** Serves HTTPS. */
  readonly tls?: TlsOptions;
  /**
   * Serves HTTP/2 beside HTTP/1.1: by ALPN with `tls`, and without it to clients with prior knowledge. `:authority`
   * reads as the header `host`, split cookies are joined, and response headers such as `Connection` and `Upgrade`
   * are dropped.
   */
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
   * A connection that is still sending headers counts as idle. An HTTP/2 connection gets GOAWAY.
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
 * A malformed HTTP/1 request gets an error that names the cause, once earlier requests on its connection have
 * finished. The connection then closes, except after a 414 within `maxHeaderSize`. If a body turns out malformed
 * after the response has begun, the connection just closes. An HTTP/1.0 request with a chunked body is served, and
 * then its connection closes.
 *
 * A client that sends `Expect: 100-continue` gets its 100 when the body is first read, or just before a streamed
 * 2xx reply, which may read the body later. Headers that instrumentation has set on the response are kept.
 *
 * @example const server = await serve(hello | todos, { port: 3030 });
 */
export function serve(filter: Filter<Values>, options: ServeOptions = {}): Promise<Server> {
  return serveWith(startNodeServer, filter, options);
}

/** @internal */
export async function serveWith(
  start: (plan: ServerPlan) => Promise<RunningServer>,
  filter: Filter<Values>,
  options: ServeOptions,
): Promise<Server> {
  const tree = treeOf(filter, "serve");
  checkOptions("serve", options, OPTIONS);
  const { proxy, http2 = false } = options;
  if (typeof http2 !== "boolean") throw usageError("The option http2", "true or false", http2);
  const endpoint = endpointOf(options);

  // Code that only some servers need is imported on demand, so a bundler can leave it out of the entry chunk.
  const findClient =
    proxy === undefined ? undefined : (await import("./context/proxy.js")).clientFinder(proxy);
  const context = createContext(tree, options, findClient);
  const limits = connectionLimitsOf(options, context.limits);
  if (nodeUsesOf(tree).hasAlternatives)
    (await import("../dispatch/unreachable-routes.js")).warnOfUnreachableRoutes(tree);
  const server = await start({ tree, options, endpoint, context, limits });
  return { port: server.port, url: server.url, close: closer(server) };
}

function closer(server: RunningServer): Server["close"] {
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
    closed ??= server.stop(Math.min(drain, LONGEST_TIMER_MS));
    const timer = setTimeout(() => server.force(), Math.min(deadline, LONGEST_TIMER_MS));
    await closed;
    clearTimeout(timer);
  };
}
