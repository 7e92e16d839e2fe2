import type { X509Certificate } from "node:crypto";
import { extractor } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import { reject, Rejection } from "../errors/rejection.js";

// Not 401, which must carry a challenge, and HTTP has none for certificates.
const MISSING = new Rejection(403, { detail: "A client certificate is required.", absent: true });

/**
 * Extracts the client's certificate, verified against `tls.ca`. The server must ask for one, with
 * `tls.clientCertificate`. Rejects with 403 where there is none or it failed verification.
 *
 * `.optional()` allows a missing certificate, but not an untrusted one.
 *
 * @example clientCertificate().map((certificate) => `Hello, ${certificate.subject}`)
 */
export function clientCertificate(): Filter<[X509Certificate]> {
  return extractor(
    ({ request: { credentials } }) => {
      if (!credentials) return MISSING;
      if ("certificate" in credentials) return credentials.certificate;
      return reject(403, `The client certificate is not trusted: ${credentials.fault}.`);
    },
    { rejects: [403] },
  );
}
