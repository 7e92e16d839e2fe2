import type { Server, ServerOptions } from "node:http";
import type { TlsOptions as NodeTlsOptions } from "node:tls";
import { usageError } from "../usage/usage-error.js";

const SET_BY_US = {
  requestCert: "tls.clientCertificate",
  rejectUnauthorized: "tls.clientCertificate",
  ALPNProtocols: "http2",
  ALPNCallback: "http2",
} as const;

/**
 * The options of Node's `tls.createServer`, such as `key`, `cert`, `ca` and `SNICallback`.
 *
 * @example serve(api, { tls: { key: readFileSync("key.pem"), cert: readFileSync("cert.pem") } })
 */
export interface TlsOptions extends Omit<NodeTlsOptions, keyof typeof SET_BY_US> {
  /**
   * Asks clients for a certificate signed by `ca`. With "required", the handshake fails without one. With
   * "optional", anyone connects, and the filter `clientCertificate()` guards the routes that need one.
   *
   * It replaces Node's `requestCert` and `rejectUnauthorized`.
   */
  readonly clientCertificate?: "optional" | "required";
}

function checkTls(tls: TlsOptions): void {
  if (typeof tls !== "object" || tls === null) throw usageError("The option tls", "{ key, cert }", tls);
  const { key, cert, pfx, ca, SNICallback, pskCallback, clientCertificate } = tls;
  if (!(key && cert) && !pfx && !SNICallback && !pskCallback) {
    throw new TypeError(`The option tls has no ${key ? "cert" : "key"}. Give key and cert, or pfx.`);
  }
  for (const [name, value] of Object.entries({ key, cert, ca })) {
    if (![value].flat().some((each) => typeof each === "string" && !each.includes("-----BEGIN"))) continue;
    // The value is left out of the message, since it may be a private key.
    throw new TypeError(`The option tls.${name} is not in PEM format. Give a file's contents, not its path.`);
  }
  for (const [name, instead] of Object.entries(SET_BY_US)) {
    if (name in tls) throw new TypeError(`The option tls.${name} is set by serve. Use ${instead} instead.`);
  }
  if (clientCertificate === undefined) return;
  if (clientCertificate !== "optional" && clientCertificate !== "required") {
    throw usageError("The option tls.clientCertificate", '"optional" or "required"', clientCertificate);
  }
  // Without it Node would accept a certificate from any public authority.
  if (!ca) throw usageError("The option tls.clientCertificate", "tls.ca, the authority that signs them", ca);
}

export function createTlsServer(tls: TlsOptions, http: ServerOptions, http2: boolean): Server {
  checkTls(tls);
  const { clientCertificate, ...options } = tls;
  try {
    return process.getBuiltinModule("node:https").createServer({
      ...options,
      ...http,
      requestCert: clientCertificate !== undefined,
      rejectUnauthorized: clientCertificate === "required",
      ALPNProtocols: [...(http2 ? ["h2"] : []), "http/1.1", "http/1.0"],
    });
  } catch (cause) {
    throw new Error(
      `The option tls cannot be used: ${(cause as Error).message}. ` +
        `Check that key and cert belong together, and that an encrypted key has its passphrase.`,
      { cause },
    );
  }
}
