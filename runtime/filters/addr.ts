import { NEVER_REJECTS } from "../tree/metadata.js";
import { filterOf } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import type { RemoteAddress } from "../request/request.js";
import type { Leaf } from "../tree/tree.js";

/** @internal An extractor whose `read` uses the client's address. */
export function clientExtractor<V>(read: Leaf["read"]): Filter<[V]> {
  return filterOf({ kind: "leaf", arity: 1, read, metadata: NEVER_REJECTS, readsClient: true });
}

/** Filters for the addresses of a request. */
export const addr = {
  /**
   * Extracts the client's address, or `undefined` if it is unknown, as on a Unix socket. Never rejects.
   * Headers such as `X-Forwarded-For` are used only if the server's `proxy` option trusts their sender.
   *
   * @example addr.remote().map((remote) => `You are ${remote?.address}`)
   */
  remote(this: void): Filter<[RemoteAddress | undefined]> {
    return clientExtractor(({ request }) => request.remote);
  },
};
