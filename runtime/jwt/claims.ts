// The rules for a token's claims.
import type { JWTVerifyOptions } from "jose";
import { checkSeconds } from "../jose/payload.js";
import { usageError } from "../usage/usage-error.js";
import { isSchema, type Schema } from "../values/schema.js";
import type { JwtClaims, UncheckedOptions } from "./options.js";

export interface ClaimRules {
  readonly schema: Schema;
  /** The rules that jose checks. */
  readonly registered: JWTVerifyOptions & { readonly issuer?: string[]; readonly audience?: string[] };
  readonly scopeClaim: string;
}

const isText = (value: unknown): value is string => typeof value === "string";

/** Checks the types in `JwtClaims` that jose does not. */
const ANY_CLAIMS: Schema<JwtClaims> = {
  "~standard": {
    version: 1,
    vendor: "weft-http",
    validate(input) {
      const claims = input as JwtClaims;
      const issues = ["iss", "sub", "jti", "aud"]
        .filter((name) => {
          const value = claims[name];
          return value !== undefined && !(name === "aud" ? [value].flat() : [value]).every(isText);
        })
        .map((name) => ({ path: [name], message: "Expected a string." }));
      return issues.length > 0 ? { issues } : { value: claims };
    },
  },
};

/** An option that is present but `undefined` throws: an unset environment variable must not turn a check off. */
function acceptedValues(options: UncheckedOptions, name: "issuer" | "audience"): string[] | undefined {
  const given = options[name];
  if (!(name in options) || (name === "audience" && given === false)) return undefined;
  const values = [given].flat();
  if (values.length > 0 && values.every(isText) && !values.includes("")) return values;
  throw usageError("jwt", `${name} as one or more strings that are not empty`, given);
}

export function claimRulesOf(options: UncheckedOptions): ClaimRules {
  const { requiredClaims = ["exp"], clockTolerance = 0, scopeClaim = "scope" } = options;
  const schema = "claims" in options ? options.claims : ANY_CLAIMS;
  if (!isSchema(schema))
    throw usageError("jwt", "claims as a Standard Schema, such as schema<Claims>() or one from zod", schema);
  if (!Array.isArray(requiredClaims) || !requiredClaims.every(isText))
    throw usageError("jwt", "requiredClaims as an array of names", requiredClaims);
  if (!isText(scopeClaim)) throw usageError("jwt", "scopeClaim as the name of a claim", scopeClaim);
  return {
    schema,
    scopeClaim,
    registered: {
      issuer: acceptedValues(options, "issuer"),
      audience: acceptedValues(options, "audience"),
      requiredClaims: [...requiredClaims],
      clockTolerance: checkSeconds("jwt", "clockTolerance", clockTolerance, 0),
    },
  };
}
