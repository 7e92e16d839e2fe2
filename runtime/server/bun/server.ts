// Starts `Bun.serve`.
import { isAtLeast, type Runtime } from "../native/runtime.js";
import { readsClient } from "../native/subtrees.js";
import { bun } from "./api.js";
import { BunRequest, IDLE_SECONDS } from "./bun-request.js";
import { socketOptionsFor } from "./socket-options.js";
import { UpgradableRequest } from "./upgradable-request.js";

export const BUN: Runtime = {
  canServe: () => isAtLeast(bun()?.version ?? "", 1, 5),

  listen(address, keyPair, { tree, context }) {
    const websocket = socketOptionsFor(tree);
    const RequestClass = websocket ? UpgradableRequest : BunRequest;
    const server = bun()!.serve({
      ...("path" in address ? { unix: address.path } : { hostname: address.host, port: address.port }),
      tls: keyPair,
      development: false,
      reusePort: false,
      idleTimeout: IDLE_SECONDS,
      // The limits on a body are ours to apply, and `body.limit` may be above Bun's default.
      maxRequestBodySize: Number.MAX_SAFE_INTEGER,
      websocket,
      fetch: readsClient(tree)
        ? (native, server) => new RequestClass(native, context, server).keepDetails().answer()
        : (native, server) => new RequestClass(native, context, server).answer(),
    });
    return { port: server.port ?? 0, stop: () => server.stop(), force: () => void server.stop(true) };
  },
};
