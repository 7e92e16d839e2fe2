import type { Wrapper } from "../combinators/filter.js";
import { observe, wrapperOf } from "../combinators/layer.js";
import { headerPairs, mergeHeaders } from "../message/headers.js";
import { Reply } from "../reply/reply.js";
import { unparsedRequest } from "../request/unparsed-request.js";
import { checkOptions, usageError } from "../usage/usage-error.js";

/** By header name: a value in place of the default, or `false` to leave the header out. */
export interface SecureHeadersOptions {
  /** `base-uri 'self'; frame-ancestors 'self'; object-src 'none'` by default, which does not restrict scripts. */
  readonly "content-security-policy"?: string | false | undefined;
  /** Not sent by default. */
  readonly "content-security-policy-report-only"?: string | false | undefined;
  /** Not sent by default. */
  readonly "cross-origin-embedder-policy"?: string | false | undefined;
  /** `same-origin` by default. Signing in through a pop-up window needs `same-origin-allow-popups`. */
  readonly "cross-origin-opener-policy"?: string | false | undefined;
  /**
   * `same-origin` by default. Images and scripts that other sites embed need `cross-origin`. CORS requests are not
   * affected.
   */
  readonly "cross-origin-resource-policy"?: string | false | undefined;
  /** Not sent by default. */
  readonly "permissions-policy"?: string | false | undefined;
  /** `same-origin` by default. */
  readonly "referrer-policy"?: string | false | undefined;
  /** `max-age=31536000; includeSubDomains` by default. Browsers ignore it over plain HTTP. */
  readonly "strict-transport-security"?: string | false | undefined;
  /** `nosniff` by default. */
  readonly "x-content-type-options"?: string | false | undefined;
  /** `SAMEORIGIN` by default. */
  readonly "x-frame-options"?: string | false | undefined;
}

const DEFAULTS: Record<keyof SecureHeadersOptions, string | false> = {
  "content-security-policy": "base-uri 'self'; frame-ancestors 'self'; object-src 'none'",
  "content-security-policy-report-only": false,
  "cross-origin-embedder-policy": false,
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "permissions-policy": false,
  // Under "no-referrer" a browser posts the site's own forms with `Origin: null`, which fails origin checks.
  "referrer-policy": "same-origin",
  "strict-transport-security": "max-age=31536000; includeSubDomains",
  "x-content-type-options": "nosniff",
  "x-frame-options": "SAMEORIGIN",
};

/**
 * Adds the usual security headers to every reply that lacks them, error replies and the server's own errors
 * included. Extracts what the wrapped filter does, and never rejects.
 *
 * The server's own errors get the headers of every `secureHeaders` in the served filter.
 *
 * @example api.with(secureHeaders({ "content-security-policy": "default-src 'self'" }))
 */
export function secureHeaders(options: SecureHeadersOptions = {}): Wrapper {
  const names = Object.keys(DEFAULTS) as (keyof SecureHeadersOptions)[];
  checkOptions("secureHeaders", options, names);
  const chosen = names.flatMap((name): [string, string][] => {
    const { [name]: value = DEFAULTS[name] } = options;
    if (value === false) return [];
    if (typeof value === "string" && value !== "") return [[name, value]];
    throw usageError("secureHeaders", `${name} as the header's value, or false`, value);
  });
  // Validated once here, so that each reply only appends them.
  const pairs = headerPairs(mergeHeaders([], chosen));

  function secure(reply: Reply): Reply {
    const headers = [...reply.fields];
    for (const [name, value] of pairs) if (reply.header(name) === undefined) headers.push(name, value);
    return new Reply(reply.status, headers, reply.body);
  }

  return wrapperOf({ enter: (exchange) => observe(exchange, secure), unparsedRequest });
}
