// JSON Web Tokens (RFC 7519), on jose.
import type { Filter } from "../combinators/filter.js";
import type { AuthOptions, BearerOptions } from "../filters/auth.js";
import { fromAuthorization, fromCookie, type Verified } from "../filters/credentials.js";
import type { StoredOf } from "../jose/payload.js";
import { checkFunction, checkOptions } from "../usage/usage-error.js";
import type { OutputOf, Schema } from "../values/schema.js";
import { claimRulesOf } from "./claims.js";
import { scopesIn, tokenGuard, type Lookup } from "./guard.js";
import { keysOf } from "./keys.js";
import type { JwtClaims, JwtOptions, JwtVerifierOptions, SignOptions, UncheckedOptions } from "./options.js";
import { signer } from "./sign.js";
import { verifier } from "./verify.js";

export type {
  JwksOptions,
  JwtAlgorithm,
  JwtClaims,
  JwtKey,
  JwtOptions,
  JwtVerifierOptions,
  SignOptions,
} from "./options.js";

export interface ScopeOptions {
  /** The scopes that the token must all have. */
  readonly scopes?: readonly string[];
}

/** Verifies tokens whose claims have the type `Claims`. */
export interface JwtVerifier<Claims> {
  /**
   * Extracts the claims of the token in the Authorization header. Rejects with 401 if it is missing, forged or
   * expired, or its claims are refused, and with 403 if it lacks a scope.
   *
   * @example tokens.bearer({ scopes: ["orders:write"] })
   */
  bearer(options?: BearerOptions & ScopeOptions): Filter<[Claims]>;
  /**
   * Extracts the result of `lookup`, sync or async, for the claims. Also rejects with 401 if that is `undefined`,
   * `null`, `false` or `""`. `lookup` may return a rejection.
   *
   * @example tokens.bearer(({ sub }) => users.get(sub), { scheme: "Token" })
   */
  bearer<R>(lookup: (claims: Claims) => R, options?: BearerOptions & ScopeOptions): Filter<[Verified<R>]>;

  /**
   * Like `bearer`, for a token in a cookie.
   *
   * @example csrf() & tokens.cookie("token")
   */
  cookie(name: string, options?: AuthOptions & ScopeOptions): Filter<[Claims]>;
  cookie<R>(
    name: string,
    lookup: (claims: Claims) => R,
    options?: AuthOptions & ScopeOptions,
  ): Filter<[Verified<R>]>;

  /**
   * Resolves to the claims of a token from anywhere else, or to `undefined` if it is not valid. Throws if
   * a key set cannot be loaded.
   *
   * @example auth.apiKey(tokens.verify, { query: "access_token" })
   */
  readonly verify: (token: string) => Promise<Claims | undefined>;
}

/** Makes the claims that `sign` adds optional. */
type Unsigned<Claims> = {
  [Name in keyof Claims as Exclude<Name, "iat" | "exp" | "iss" | "aud">]: Claims[Name];
} & Partial<Pick<Claims, keyof Claims & ("iss" | "aud")>>;

/** Verifies tokens, and signs them from claims of the type `Input`. */
export interface Jwt<Claims, Input = Claims> extends JwtVerifier<Claims> {
  /**
   * Resolves to a token with the claims that the schema declares. It sets `iat` and `exp`, and takes `iss` and
   * `aud` from the options unless they are given. Throws if `exp` is given or the schema refuses the claims.
   *
   * @example await tokens.sign({ sub: user.id })
   */
  readonly sign: (claims: Unsigned<Input>, options?: SignOptions) => Promise<string>;
}

const OPTIONS = [
  "secret",
  "privateKey",
  "publicKey",
  "jwks",
  "jwksOptions",
  "algorithms",
  "claims",
  "issuer",
  "audience",
  "requiredClaims",
  "clockTolerance",
  "scopeClaim",
  "expiresIn",
  "keyId",
];

/** Sorts out the arguments of a method whose `lookup` may be left out. */
function lookupAndOptions(
  where: string,
  args: unknown[],
  known: string[],
): [Lookup | undefined, BearerOptions & ScopeOptions] {
  // An undefined `lookup` throws, since ignoring it would admit a user whom it refuses.
  const hasLookup = args.length > 1 || (args.length === 1 && typeof args[0] !== "object");
  const lookup = hasLookup ? checkFunction(where, args[0] as Lookup) : undefined;
  const [options = {}] = hasLookup ? args.slice(1) : args;
  return [lookup, checkOptions(where, options as object, known)];
}

/**
 * Makes filters that verify JSON Web Tokens, and a function that signs them. Needs the package jose.
 *
 * @example const tokens = jwt({ secret, algorithms: ["HS256"], claims: schema<{ sub: string }>() });
 */
export function jwt<S extends Schema = Schema<JwtClaims>>(
  options: JwtOptions<S>,
): Jwt<OutputOf<S>, StoredOf<S>>;
/**
 * Makes filters that verify JSON Web Tokens which another service signed. Needs the package jose.
 *
 * @example const tokens = jwt({ jwks: "https://id.example.com/jwks.json", algorithms: ["RS256"], issuer, audience });
 */
export function jwt<S extends Schema = Schema<JwtClaims>>(
  options: JwtVerifierOptions<S>,
): JwtVerifier<OutputOf<S>>;
export function jwt(options: UncheckedOptions): Jwt<unknown, JwtClaims> {
  const keys = keysOf(checkOptions("jwt", options, OPTIONS));
  const rules = claimRulesOf(options);
  const verify = verifier(keys, rules);
  const checker = { verify, isRemote: keys.isRemote };
  return {
    bearer(...args: unknown[]) {
      const [lookup, given] = lookupAndOptions("bearer", args, ["scheme", "realm", "scopes"]);
      const { scheme = "Bearer", realm } = given;
      const source = fromAuthorization("bearer", scheme, realm);
      const described =
        source.scheme.type === "http"
          ? { name: "jwt", scheme: { ...source.scheme, bearerFormat: "JWT" } }
          : {};
      return tokenGuard({ ...source, ...described }, checker, scopesIn("bearer", given), lookup);
    },
    cookie(name: string, ...args: unknown[]) {
      const [lookup, given] = lookupAndOptions("cookie", args, ["realm", "scopes"]);
      return tokenGuard(fromCookie("cookie", name, given.realm), checker, scopesIn("cookie", given), lookup);
    },
    async verify(token) {
      const valid = await verify(token);
      return typeof valid === "string" ? undefined : valid.claims;
    },
    sign: signer(keys, rules, options),
  };
}
