import { NEVER_REJECTS } from "../tree/metadata.js";
import { extractor } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import type { RemoteAddress } from "../request/request.js";

/** Filters for the addresses of a request. */
export const addr = {
  /**
   * Extracts the client's address, or `undefined` if it is unknown, as on a Unix socket. Never rejects.
   * Headers such as `X-Forwarded-For` are used only if the server's `proxy` option trusts their sender.
   *
   * @example addr.remote().map((remote) => `You are ${remote?.address}`)
   */
  remote(this: void): Filter<[RemoteAddress | undefined]> {
    return extractor(({ request }) => request.remote, NEVER_REJECTS);
  },
};
