import type { JWSHeaderParameters, JWTPayload, JWTVerifyOptions } from "jose";
import { decodeProtectedHeader, errors, jwtVerify } from "../jose/library.js";
import type { ClaimRules } from "./claims.js";
import type { Key, Keys } from "./keys.js";

export interface ValidToken {
  /** The output of the schema. */
  readonly claims: unknown;
  readonly scopes: readonly unknown[];
}

/** Resolves to the token's content, or to the detail of a 401. Throws if the keys cannot be loaded. */
export type Verify = (token: string) => Promise<ValidToken | string>;

export const NOT_VALID = "The token is not valid.";

function headerOf(token: string): JWSHeaderParameters | undefined {
  try {
    return decodeProtectedHeader(token);
  } catch {
    return undefined;
  }
}

/** jose checks the claims after the signature, so a forger learns nothing from the details. */
async function payloadOf(
  token: string,
  keys: Key[],
  options: JWTVerifyOptions,
): Promise<JWTPayload | string> {
  for (const key of keys) {
    try {
      return (await jwtVerify(token, key, options)).payload;
    } catch (error) {
      if (error instanceof errors.JWSSignatureVerificationFailed) continue;
      if (error instanceof errors.JWTExpired) return "The token has expired.";
      if (error instanceof errors.JWTClaimValidationFailed)
        return `The token's claim ${error.claim} is ${error.reason === "missing" ? "missing" : "not accepted"}.`;
      if (error instanceof errors.JOSEError) return NOT_VALID;
      throw error;
    }
  }
  return NOT_VALID;
}

export function verifier(
  { algorithms, candidates }: Keys,
  { schema, registered, scopeClaim }: ClaimRules,
): Verify {
  const options = { ...registered, algorithms };
  return async (token) => {
    const header = headerOf(token);
    // Checked before the keys are looked up, which may fetch them.
    if (!header || !algorithms.some((name) => name === header.alg)) return NOT_VALID;
    const payload = await payloadOf(token, await candidates(header), options);
    if (typeof payload === "string") return payload;
    const granted = payload[scopeClaim];
    const scopes = typeof granted === "string" ? granted.split(" ") : Array.isArray(granted) ? granted : [];
    const result = await schema["~standard"].validate(payload);
    return result.issues ? "The token's claims are not valid." : { claims: result.value, scopes };
  };
}
