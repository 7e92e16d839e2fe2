// JSON Web Key Sets (RFC 7517), given as a value or fetched from a URL.
import type { webcrypto } from "node:crypto";
import type { JSONWebKeySet, JWSHeaderParameters } from "jose";
import { HttpError } from "../errors/rejection.js";
import { createLocalJWKSet, createRemoteJWKSet, errors } from "../jose/library.js";
import { checkOptions, usageError } from "../usage/usage-error.js";
import type { JwksOptions, UncheckedOptions } from "./options.js";

type FindKey = (header: JWSHeaderParameters) => Promise<webcrypto.CryptoKey>;

interface KeySet {
  readonly candidates: (header: JWSHeaderParameters) => Promise<webcrypto.CryptoKey[]>;
  readonly isRemote: boolean;
}

const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/;

async function candidatesIn(find: FindKey, header: JWSHeaderParameters): Promise<webcrypto.CryptoKey[]> {
  try {
    return [await find(header)];
  } catch (error) {
    if (error instanceof errors.JWKSNoMatchingKey) return [];
    if (!(error instanceof errors.JWKSMultipleMatchingKeys)) throw error;
    const keys: webcrypto.CryptoKey[] = [];
    for await (const key of error) keys.push(key);
    return keys;
  }
}

function remoteKeySet(location: string | URL, options: JwksOptions = {}): KeySet {
  const url = URL.canParse(String(location)) ? new URL(location) : undefined;
  // Anyone who can change the keys in transit can sign in as anyone.
  if (!url || !(url.protocol === "https:" || (url.protocol === "http:" && LOOPBACK.test(url.hostname))))
    throw usageError("jwt", "jwks as an https URL, or an http URL on this machine", String(location));
  checkOptions("jwksOptions", options, ["timeoutDuration", "cacheMaxAge", "cooldownDuration"]);
  for (const [name, value] of Object.entries<unknown>({ ...options })) {
    if (value !== undefined && !(Number.isSafeInteger(value) && Number(value) >= 0))
      throw usageError("jwksOptions", `${name} in whole milliseconds`, value);
  }
  const find = createRemoteJWKSet(url, options);
  return {
    isRemote: true,
    candidates: (header) =>
      candidatesIn(find, header).catch((error: unknown) => {
        // The token may be good, and a 401 would make its client discard it.
        const cause = new Error(`The key set at ${url.origin}${url.pathname} could not be loaded.`, {
          cause: error,
        });
        throw new HttpError(503, "The token cannot be checked now. Try again later.", { cause });
      }),
  };
}

export function keySet({ jwks, jwksOptions, audience }: UncheckedOptions): KeySet {
  if (audience === undefined) {
    throw new TypeError(
      "jwt with jwks needs an audience, or a token for any other API of the provider would pass. " +
        "If the provider's tokens have none, pass audience: false.",
    );
  }
  if (typeof jwks === "string" || jwks instanceof URL) return remoteKeySet(jwks, jwksOptions);
  if (!Array.isArray(jwks?.keys))
    throw usageError("jwt", "jwks as a URL, or as an object with an array of keys", jwks);
  const find = createLocalJWKSet(jwks as JSONWebKeySet);
  return { isRemote: false, candidates: (header) => candidatesIn(find, header) };
}
