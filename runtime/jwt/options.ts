import type { JsonWebKey, KeyObject, webcrypto } from "node:crypto";
import type { Secrets } from "../jose/secrets.js";
import type { Schema } from "../values/schema.js";

type SecretAlgorithm = "HS256" | "HS384" | "HS512";
type KeyAlgorithm = `${"RS" | "PS" | "ES"}${256 | 384 | 512}` | "EdDSA" | "Ed25519";

export type JwtAlgorithm = SecretAlgorithm | KeyAlgorithm;

/** A key as PEM text, a JWK or a key object. `undefined`, as from an unset variable, throws at start-up. */
export type JwtKey = string | Uint8Array | JsonWebKey | KeyObject | webcrypto.CryptoKey | undefined;

/** The claims of a token, where no schema describes them. */
export interface JwtClaims {
  readonly iss?: string;
  readonly sub?: string;
  readonly aud?: string | readonly string[];
  readonly exp?: number;
  readonly nbf?: number;
  readonly iat?: number;
  readonly jti?: string;
  readonly [claim: string]: unknown;
}

interface ClaimOptions<S extends Schema> {
  /** Checks the claims and gives them their type: `schema<T>()`, or any Standard Schema. */
  readonly claims?: S;
  /** The accepted values of `iss`. The first is the default of `sign`. */
  readonly issuer?: string | readonly string[];
  /** The accepted values of `aud`, or `false` for any. The first is the default of `sign`. */
  readonly audience?: string | readonly string[] | false;
  /** The claims that a token must have. `["exp"]` by default, so one that never expires is refused. */
  readonly requiredClaims?: readonly string[];
  /** The seconds by which the issuer's clock may differ. 0 by default. */
  readonly clockTolerance?: number;
  /** The claim that lists a token's scopes, in an array or separated by spaces. "scope" by default. */
  readonly scopeClaim?: string;
}

export interface SignOptions {
  /** The seconds until the token expires. 3600 by default. */
  readonly expiresIn?: number;
}

/** Options with a key that can sign. */
export type JwtOptions<S extends Schema = Schema<JwtClaims>> = ClaimOptions<S> &
  SignOptions & {
    /** The `kid` header of signed tokens. */
    readonly keyId?: string;
  } & (
    | {
        /** At least as many random bytes as the hash has: 32 for HS256. Of several, the first signs and all verify. */
        readonly secret: Secrets;
        /** The accepted algorithms. The first signs. */
        readonly algorithms: readonly SecretAlgorithm[];
      }
    | {
        /** Signs, and its public half verifies. */
        readonly privateKey: JwtKey;
        /** Further keys that verify, such as the previous one. */
        readonly publicKey?: JwtKey | readonly JwtKey[];
        /** The accepted algorithms. The first signs. */
        readonly algorithms: readonly KeyAlgorithm[];
      }
  );

/** How a key set is fetched. All are in milliseconds. */
export interface JwksOptions {
  /** How long to wait for it. 5,000 by default. */
  readonly timeoutDuration?: number;
  /** How long to keep it. 600,000 by default. */
  readonly cacheMaxAge?: number;
  /** How long after a fetch an unknown key causes no other. 30,000 by default. */
  readonly cooldownDuration?: number;
}

/** Options with keys that only verify. */
export type JwtVerifierOptions<S extends Schema = Schema<JwtClaims>> = ClaimOptions<S> & {
  /** The accepted algorithms. */
  readonly algorithms: readonly KeyAlgorithm[];
} & (
    | { readonly publicKey: JwtKey | readonly JwtKey[] }
    | {
        /** A JSON Web Key Set, or its URL. */
        readonly jwks: string | URL | { readonly keys: readonly JsonWebKey[] };
        readonly jwksOptions?: JwksOptions;
        /** Required, because a provider signs tokens for other APIs with the same keys. `false` accepts any. */
        readonly audience: string | readonly string[] | false;
      }
  );

type AllOf<U> = {
  readonly [Key in U extends unknown ? keyof U : never]?: U extends unknown ? U[Key & keyof U] : never;
};

/** Any of the options, before they are checked. */
export type UncheckedOptions = AllOf<JwtOptions<Schema> | JwtVerifierOptions<Schema>>;
