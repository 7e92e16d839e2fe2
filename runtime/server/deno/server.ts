// Starts `Deno.serve`.
import { upgradeSupportOf } from "../http1/upgrade-support.js";
import { isAtLeast, type Runtime } from "../native/runtime.js";
import { readsClient } from "../native/subtrees.js";
import { deno } from "./api.js";
import { closedResponse, DenoRequest, type DenoSite } from "./deno-request.js";

export const DENO: Runtime = {
  canServe: ({ tree, options }) =>
    isAtLeast(deno()?.version.deno ?? "", 2, 9) &&
    // Deno's server always accepts HTTP/2.
    options.http2 !== false &&
    // Deno's WebSocket cannot limit a message's size, pause reading or send a ping.
    !upgradeSupportOf(tree),

  listen(address, keyPair, { tree, context }) {
    const scheme = keyPair ? "https" : "http";
    const site: DenoSite = { context, scheme, unfinished: new Set(), onFinished: undefined };
    let isForced = false;
    const connections = new AbortController();
    const server = deno()!.serve(
      {
        ...("path" in address ? address : { hostname: address.host, port: address.port }),
        ...keyPair,
        signal: connections.signal,
        automaticCompression: false,
        // The default prints the address.
        onListen() {},
      },
      readsClient(tree)
        ? (native, info) => new DenoRequest(native, site, info).keepDetails().answer()
        : (native, info) =>
            site.onFinished ? closedResponse(native.method) : new DenoRequest(native, site, info).answer(),
    );
    let stopWaiting: (() => void) | undefined;
    return {
      port: server.addr.port ?? 0,
      async stop() {
        await uploadsAnswered(site);
        if (isForced) return;
        await new Promise<void>((resolve, reject) => {
          stopWaiting = resolve;
          server.shutdown().then(resolve, reject);
        });
      },
      force() {
        isForced = true;
        for (const request of site.unfinished) request.cut();
        // Deno cannot close a connection once `shutdown` has begun, so a client that does not read is left behind.
        if (stopWaiting) stopWaiting();
        else connections.abort();
      },
    };
  },
};

/** `shutdown` breaks every body that is still arriving, so it must wait for the requests that may have one. */
function uploadsAnswered(site: DenoSite): Promise<void> {
  const uploads = [...site.unfinished].filter(({ method }) => method !== "GET" && method !== "HEAD");
  if (uploads.length === 0) return Promise.resolve();
  return new Promise((resolve) => {
    site.onFinished = () => {
      while (uploads.length > 0 && !site.unfinished.has(uploads.at(-1)!)) uploads.pop();
      if (uploads.length === 0) resolve();
    };
  });
}
