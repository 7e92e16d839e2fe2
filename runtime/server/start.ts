// What `serve` asks of a server, and how one is started on node:http.
import { once } from "node:events";
import type { Server } from "node:http";
import type { Tree } from "../tree/tree.js";
import type { ConnectionLimits } from "./context/connection-options.js";
import type { Context } from "./context/context.js";
import { upgradeSupportOf } from "./http1/upgrade-support.js";
import { hostAndPort, listen, type Endpoint } from "./listen.js";
import { createNodeServer } from "./node-server.js";
import type { ServeOptions } from "./serve.js";

/** The arguments of `serve`, and what it has made of them. */
export interface ServerPlan {
  readonly tree: Tree;
  readonly options: ServeOptions;
  readonly endpoint: Endpoint;
  readonly context: Context;
  readonly limits: ConnectionLimits;
}

export interface RunningServer {
  readonly port: number;
  readonly url: string;
  /** Starts a graceful shutdown, and resolves once every connection has closed. Called at most once. */
  stop(drain: number): Promise<unknown>;
  /** Aborts whatever `stop` is still waiting for. */
  force(): void;
}

export async function startNodeServer(plan: ServerPlan): Promise<RunningServer> {
  const { tree, options, endpoint, context, limits } = plan;
  const { tls, http2 = false } = options;
  const { shutdown } = context;
  const server = await createNodeServer(context, { tls, http2, upgrades: upgradeSupportOf(tree) }, limits);
  await listen(endpoint, () => once(server.listen(endpoint), "listening"));
  // An accept error, such as running out of file descriptors, loses one connection and must not end the process.
  server.on("error", (error) => console.error("A connection could not be accepted:", error));
  return {
    ...locate(server, endpoint, tls ? "https" : "http"),
    stop: (drain) => Promise.all([new Promise((resolve) => server.close(resolve)), shutdown.start(drain)]),
    force: () => shutdown.force(),
  };
}

function locate(server: Server, endpoint: Endpoint, scheme: string): Pick<RunningServer, "port" | "url"> {
  const bound = server.address();
  // Node does not know the path of an inherited Unix socket.
  if (bound === null || typeof bound === "string") return { port: 0, url: `unix:${bound ?? ""}` };
  const host = "host" in endpoint ? endpoint.host : bound.address;
  return { port: bound.port, url: `${scheme}://${hostAndPort(host, bound.port)}` };
}
