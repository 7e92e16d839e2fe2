// Turns the key options into keys for jose, and checks at start-up that they suit the algorithms.
import { createPrivateKey, createPublicKey, KeyObject, webcrypto, type JsonWebKey } from "node:crypto";
import type { JWK, JWSHeaderParameters } from "jose";
import { checkSecrets, type Secrets } from "../jose/secrets.js";
import { usageError } from "../usage/usage-error.js";
import { keySet } from "./key-set.js";
import type { JwtAlgorithm, JwtKey, UncheckedOptions } from "./options.js";

export type Key = webcrypto.CryptoKey | JWK;

export interface Keys {
  readonly algorithms: JwtAlgorithm[];
  /** The keys that may have signed a token with this header, whose algorithm is an accepted one. */
  readonly candidates: (header: JWSHeaderParameters) => Key[] | Promise<Key[]>;
  /** The key for the first algorithm. Absent if there are only public keys. */
  readonly signing?: () => Key | Promise<Key>;
  /** Whether the keys are fetched, which can fail. */
  readonly isRemote?: boolean;
}

/** The kind of key that each algorithm needs: "secret", "RSA" or a curve. */
const KEY_KINDS: Readonly<Record<JwtAlgorithm, string>> = {
  HS256: "secret",
  HS384: "secret",
  HS512: "secret",
  RS256: "RSA",
  RS384: "RSA",
  RS512: "RSA",
  PS256: "RSA",
  PS384: "RSA",
  PS512: "RSA",
  ES256: "P-256",
  ES384: "P-384",
  ES512: "P-521",
  EdDSA: "Ed25519",
  Ed25519: "Ed25519",
};

const MIN_RSA_BITS = 2048;

function checkAlgorithms(algorithms: unknown, hasSecret: boolean): JwtAlgorithm[] {
  if (!Array.isArray(algorithms) || algorithms.length === 0)
    throw usageError("jwt", 'algorithms as an array of one or more, such as ["HS256"]', algorithms);
  const suitable = Object.entries(KEY_KINDS).flatMap(([name, kind]) =>
    (kind === "secret") === hasSecret ? [name] : [],
  );
  return algorithms.map((name: JwtAlgorithm) => {
    if (suitable.includes(name)) return name;
    throw usageError(
      `jwt with ${hasSecret ? "a secret" : "keys"}`,
      `algorithms from ${suitable.join(", ")}`,
      name,
    );
  });
}

function secretKeys(secret: Secrets, algorithms: JwtAlgorithm[]): Keys {
  const bitsOf = (algorithm: string): number => Number(algorithm.slice(2));
  // RFC 7518 section 3.2 requires a key as long as the hash.
  const secrets = checkSecrets("jwt", secret, Math.max(...algorithms.map(bitsOf)) / 8);
  // Given bytes, jose would import them again for each token.
  const imported = new Map<string, Key[]>();
  async function keysFor(algorithm: string): Promise<Key[]> {
    const hmac = { name: "HMAC", hash: `SHA-${bitsOf(algorithm)}` };
    const keys =
      imported.get(algorithm) ??
      (await Promise.all(
        secrets.map((bytes) => webcrypto.subtle.importKey("raw", bytes, hmac, false, ["sign", "verify"])),
      ));
    imported.set(algorithm, keys);
    return keys;
  }
  return {
    algorithms,
    candidates: ({ alg }) => keysFor(alg!),
    signing: async () => (await keysFor(algorithms[0]!))[0]!,
  };
}

function keyObjectOf(key: JwtKey, create: typeof createPublicKey | typeof createPrivateKey): KeyObject {
  if (key instanceof KeyObject) return key;
  if (typeof key === "string" || key instanceof Uint8Array) return create(Buffer.from(key));
  const isCryptoKey = Object.prototype.toString.call(key) === "[object CryptoKey]";
  return isCryptoKey
    ? KeyObject.from(key as webcrypto.CryptoKey)
    : create({ key: key as JsonWebKey, format: "jwk" });
}

/** Its errors never show the key. */
function toJwk(option: "privateKey" | "publicKey", key: JwtKey): JWK {
  const expected = `jwt expects ${option} as PEM text, a JWK or a key object`;
  if (key === undefined) throw new TypeError(`${expected}, but got undefined.`);
  let jwk: JWK;
  try {
    jwk = keyObjectOf(key, option === "privateKey" ? createPrivateKey : createPublicKey).export({
      format: "jwk",
    });
  } catch (cause) {
    throw new TypeError(`${expected}, but could not read it as a ${option.slice(0, -3)} key.`, { cause });
  }
  if (option === "privateKey" && jwk.d === undefined)
    throw new TypeError(`${expected}, but got a key that is not private.`);
  const bits = Buffer.from(jwk.n ?? "", "base64url").length * 8;
  if (jwk.kty === "RSA" && bits < MIN_RSA_BITS)
    throw usageError("jwt", `an RSA key of at least ${MIN_RSA_BITS} bits`, bits);
  return jwk;
}

function publicHalf({ kty, crv, n, e, x, y }: JWK): JWK {
  return kty === "RSA" ? { kty, n, e } : { kty, crv, x, ...(y && { y }) };
}

const kindOf = ({ crv, kty }: JWK): string | undefined => crv ?? kty;

function keyPairs(options: UncheckedOptions, algorithms: JwtAlgorithm[]): Keys {
  const privateKey = "privateKey" in options ? toJwk("privateKey", options.privateKey) : undefined;
  const others =
    "publicKey" in options ? [options.publicKey].flat().map((key) => toJwk("publicKey", key)) : [];
  const keys = [...(privateKey ? [privateKey] : []), ...others].map(publicHalf);
  const keysFor = (algorithm: string | undefined): JWK[] =>
    keys.filter((key) => kindOf(key) === KEY_KINDS[algorithm as JwtAlgorithm]);

  const first = algorithms[0]!;
  if (privateKey && kindOf(privateKey) !== KEY_KINDS[first])
    throw usageError(
      "jwt",
      `a privateKey of type ${KEY_KINDS[first]} to sign with ${first}`,
      kindOf(privateKey),
    );
  const keyless = algorithms.find((algorithm) => keysFor(algorithm).length === 0);
  if (keyless)
    throw usageError(
      "jwt",
      `a key of type ${KEY_KINDS[keyless]} for ${keyless}`,
      keys.map(kindOf).join(", "),
    );
  return { algorithms, candidates: ({ alg }) => keysFor(alg), signing: privateKey && (() => privateKey) };
}

export function keysOf(options: UncheckedOptions): Keys {
  const given = ["secret", "privateKey", "publicKey", "jwks"].filter((name) => name in options).join(" and ");
  if (given === "" || (given.includes(" and ") && given !== "privateKey and publicKey"))
    throw new TypeError(
      `jwt expects one of the options secret, privateKey, publicKey and jwks, but got ${given || "none"}.`,
    );
  if (options.jwksOptions !== undefined && given !== "jwks")
    throw new TypeError(`jwt takes jwksOptions only with jwks, but got it with ${given}.`);
  const algorithms = checkAlgorithms(options.algorithms, given === "secret");
  if (given === "secret") return secretKeys(options.secret, algorithms);
  return given === "jwks" ? { algorithms, ...keySet(options) } : keyPairs(options, algorithms);
}
