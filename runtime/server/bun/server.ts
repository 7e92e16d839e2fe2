// Starts `Bun.serve`.
import { upgradeSupportOf } from "../http1/upgrade-support.js";
import { isAtLeast, type Runtime } from "../native/runtime.js";
import { bun } from "./api.js";
import { BunRequest, IDLE_SECONDS } from "./bun-request.js";

export const BUN: Runtime = {
  canServe: ({ tree }) => isAtLeast(bun()?.version ?? "", 1, 4) && !upgradeSupportOf(tree),

  listen(address, keyPair, { context }) {
    const server = bun()!.serve({
      ...("path" in address ? { unix: address.path } : { hostname: address.host, port: address.port }),
      tls: keyPair,
      development: false,
      reusePort: false,
      idleTimeout: IDLE_SECONDS,
      // The limits on a body are ours to apply, and `body.limit` may be above Bun's default.
      maxRequestBodySize: Number.MAX_SAFE_INTEGER,
      fetch: (native, server) => new BunRequest(native, context, server).answer(),
    });
    return { port: server.port ?? 0, stop: () => server.stop(), force: () => void server.stop(true) };
  },
};
