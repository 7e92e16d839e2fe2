// `serve` on a runtime that has a server of its own. node:http takes over where that one cannot honour an option.
import { isIP } from "node:net";
import { DEFAULT_LIMITS } from "../../request/limits.js";
import { hostAndPort, listen } from "../listen.js";
import { serveWith, type serve } from "../serve.js";
import { startNodeServer, type RunningServer, type ServerPlan } from "../start.js";
import type { TlsOptions } from "../tls.js";
import type { Address, KeyPair, NativeServer, Runtime } from "./runtime.js";

/** Neither runtime's server has these, or has them only in part. */
const NODE_OPTIONS = ["maxHeaderSize", "headersTimeout", "keepAliveTimeout", "sendTimeout"] as const;

export function serveOn(runtime: Runtime): typeof serve {
  return function serve(filter, options = {}) {
    return serveWith((plan) => start(runtime, plan), filter, options);
  };
}

async function start(runtime: Runtime, plan: ServerPlan): Promise<RunningServer> {
  const { options, endpoint, context } = plan;
  const keyPair = options.tls === undefined ? undefined : keyPairOf(options.tls);
  const needsNode =
    "fd" in endpoint ||
    options.http2 === true ||
    NODE_OPTIONS.some((name) => options[name] !== undefined) ||
    // A raised `urlSize` raises `maxHeaderSize`.
    context.limits.urlSize > DEFAULT_LIMITS.urlSize ||
    (options.tls !== undefined && !keyPair) ||
    isClusterWorker();
  if (needsNode || !runtime.canServe(plan)) return startNodeServer(plan);

  let server: NativeServer;
  try {
    server = await listen(endpoint, async () => runtime.listen(await resolved(endpoint), keyPair, plan));
  } catch (error) {
    // The runtime may have refused the key. node:http either takes it, or says what is wrong with it.
    if (keyPair) return startNodeServer(plan);
    throw error;
  }
  const scheme = keyPair ? "https" : "http";
  const url =
    "path" in endpoint ? `unix:${endpoint.path}` : `${scheme}://${hostAndPort(endpoint.host, server.port)}`;
  let endDrain = (): void => {};
  return {
    port: server.port,
    url,
    async stop(drain) {
      void context.shutdown.start(drain);
      // The runtimes close idle connections when they stop listening, so they listen until the drain is over.
      if (drain > 0) {
        await new Promise<void>((resolve) => {
          const timer = setTimeout(resolve, drain);
          endDrain = () => resolve(clearTimeout(timer));
        });
      }
      await server.stop();
    },
    force() {
      server.force();
      endDrain();
    },
  };
}

/** `undefined` unless `tls` holds one key and one certificate in PEM format, and nothing else. */
function keyPairOf(tls: TlsOptions): KeyPair | undefined {
  const { key, cert, ...others } = { ...tls };
  if (Object.values(others).some((value) => value !== undefined)) return undefined;
  return isPem(key) && isPem(cert) ? { key: key.toString(), cert: cert.toString() } : undefined;
}

function isPem(value: unknown): value is string | Buffer {
  return (typeof value === "string" || Buffer.isBuffer(value)) && value.includes("-----BEGIN");
}

/** The workers of node:cluster share their port through node:http. */
function isClusterWorker(): boolean {
  if (process.send === undefined) return false;
  return (process.getBuiltinModule("node:cluster") as { isWorker?: boolean }).isWorker === true;
}

/** Looks a host name up as Node does, so that it gives the same address or the same error. */
async function resolved(address: Address): Promise<Address> {
  if ("path" in address || isIP(address.host)) return address;
  const found = await process.getBuiltinModule("node:dns/promises").lookup(address.host);
  return { port: address.port, host: found.address };
}
