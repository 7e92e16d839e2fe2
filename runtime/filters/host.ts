import { extractor, guard } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import { usageError } from "../usage/usage-error.js";
import { Rejection } from "../errors/rejection.js";
import { authorityOf, normalAuthority } from "../formats/authority.js";

/**
 * Ranks like an unmatched path, so that it never hides an error from the alternative for the matching host.
 */
const OTHER_HOST = new Rejection(404, {
  detail: "No route matches this host.",
  unmatched: true,
  absent: true,
});

/** Filters for the host that a request names, in `Host`, `:authority` or an absolute target. */
export const host = {
  /**
   * Requires this host and port, in any letter case. No port means the scheme's default. Extracts nothing.
   * Rejects with 404 for a different or missing host, and with 400 for a malformed host or conflicting hosts.
   *
   * @example (host.exact("api.example.com") & api) | (host.exact("localhost:3030") & admin)
   */
  exact(this: void, name: string): Filter<[]> {
    if (typeof name !== "string" || normalAuthority(name, "http") === undefined) {
      throw usageError(
        "host.exact",
        'an ASCII host with no scheme or path, such as "example.com:8080"',
        name,
      );
    }
    const expected = { http: normalAuthority(name, "http"), https: normalAuthority(name, "https") };
    return guard(
      ({ request }) => {
        const found = authorityOf(request);
        if (found instanceof Rejection) return found;
        return found === expected[request.scheme] ? undefined : OTHER_HOST;
      },
      { rejects: [400, 404] },
    );
  },

  /**
   * Extracts the host in lower case, with its port unless that is the default, or `undefined` if the request
   * has no host. Rejects with 400 for a malformed host or conflicting hosts.
   *
   * @example host.optional().map((name) => `Welcome to ${name ?? "this server"}`)
   */
  optional(this: void): Filter<[string | undefined]> {
    return extractor(({ request }) => authorityOf(request), { rejects: [400] });
  },
};
