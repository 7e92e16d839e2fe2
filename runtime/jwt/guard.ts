// The filter that reads a token, verifies it, checks its scopes and looks up its user.
import type { Filter } from "../combinators/filter.js";
import { Rejection } from "../errors/rejection.js";
import { authenticating, invalidToken, verdictOf, type CredentialSource } from "../filters/credentials.js";
import { usageError } from "../usage/usage-error.js";
import { NOT_VALID, type Verify } from "./verify.js";

export type Lookup = (claims: unknown) => unknown;

/** `scope-token` of RFC 6749 section 3.3. */
const SCOPE = /^[!#-[\]-~]+$/;

/** An option that is present but `undefined` throws, so that a failed look-up of scopes does not open a route. */
export function scopesIn(where: string, options: { readonly scopes?: readonly string[] }): string[] {
  const scopes = "scopes" in options ? options.scopes : [];
  if (!Array.isArray(scopes)) throw usageError(where, "scopes as an array", scopes);
  return scopes.map((scope: unknown) => {
    if (typeof scope === "string" && SCOPE.test(scope)) return scope;
    throw usageError(where, 'a scope such as "orders:read", in ASCII with no space or quote', scope);
  });
}

export function tokenGuard(
  source: CredentialSource,
  { verify, isRemote }: { readonly verify: Verify; readonly isRemote: boolean | undefined },
  scopes: readonly string[],
  lookup: Lookup | undefined,
): Filter<[unknown]> {
  const { challenge } = source;
  const refused = invalidToken(NOT_VALID, challenge);
  const forbidden = (lacking: readonly string[]): Rejection =>
    new Rejection(403, {
      detail: `The token lacks the scope ${lacking.join(" and ")}.`,
      challenges: [`${challenge}, error="insufficient_scope", scope="${scopes.join(" ")}"`],
    });
  return authenticating(
    source,
    async (token) => {
      const valid = await verify(token);
      if (typeof valid === "string") return invalidToken(valid, challenge);
      const lacking = scopes.filter((scope) => !valid.scopes.includes(scope));
      if (lacking.length > 0) return forbidden(lacking);
      return lookup ? verdictOf(await lookup(valid.claims), refused) : valid.claims;
    },
    { scopes, throws: isRemote ? [503] : [] },
  );
}
