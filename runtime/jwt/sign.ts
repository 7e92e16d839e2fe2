import type { JWTPayload } from "jose";
import { SignJWT } from "../jose/library.js";
import { checkSeconds, now, toPayload } from "../jose/payload.js";
import { checkOptions, usageError } from "../usage/usage-error.js";
import type { ClaimRules } from "./claims.js";
import type { Keys } from "./keys.js";
import type { JwtClaims, SignOptions, UncheckedOptions } from "./options.js";

type Sign = (claims: JwtClaims, options?: SignOptions) => Promise<string>;

export function signer(
  { algorithms, signing }: Keys,
  { schema, registered: { issuer, audience } }: ClaimRules,
  { keyId, expiresIn: lifetime = 3600 }: UncheckedOptions,
): Sign {
  checkSeconds("jwt", "expiresIn", lifetime, 1);
  if (keyId !== undefined && typeof keyId !== "string") throw usageError("jwt", "keyId as a string", keyId);
  const header = { alg: algorithms[0]!, typ: "JWT", ...(keyId !== undefined && { kid: keyId }) };
  return async (claims, options = {}) => {
    if (!signing) throw new TypeError("sign needs a secret or a privateKey, but jwt got only public keys.");
    if (typeof claims !== "object" || claims === null || Array.isArray(claims))
      throw usageError("sign", "the claims as an object", claims);
    const { expiresIn = lifetime } = checkOptions("sign", options, ["expiresIn"]);
    if (claims.exp !== undefined)
      throw new TypeError("sign sets the claim exp itself. Leave it out, and pass { expiresIn } in seconds.");
    // A given audience wins: replacing it would make a token for one purpose valid for another.
    const { iss = issuer?.[0], aud = audience?.[0] } = claims;
    const parties = { ...(iss !== undefined && { iss }), ...(aud !== undefined && { aud }) };
    const iat = now();
    const added = { ...parties, iat, exp: iat + checkSeconds("sign", "expiresIn", expiresIn, 1) };
    const declared = (await toPayload("sign", schema, { ...claims, ...added })) as JWTPayload;
    // `nbf` is kept even if the schema drops it: without it the token would be valid too early.
    return new SignJWT({ nbf: claims.nbf, ...declared, ...added } as JWTPayload)
      .setProtectedHeader(header)
      .sign(await signing());
  };
}
