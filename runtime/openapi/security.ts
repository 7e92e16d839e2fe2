// The security requirements of operations, and the schemes that they name.
import { isDeepStrictEqual } from "node:util";
import type { Doc } from "../tree/doc.js";
import type { SecurityRequirement, SecurityScheme } from "../tree/metadata.js";
import { checkOptions, usageError } from "../usage/usage-error.js";
import type { Operation, Parameter } from "./document.js";

interface SchemeUse {
  readonly name: string;
  readonly scheme: SecurityScheme;
  readonly scopes: readonly string[];
}

/** Alternative sets of schemes. Any one set is enough to authenticate, and an empty set needs no credentials. */
export type Security = readonly (readonly SchemeUse[])[];

/** The fields that each type of scheme must have, with their types. */
const REQUIRED_FIELDS = new Map<string, Record<string, "string" | "object">>([
  ["http", { scheme: "string" }],
  ["apiKey", { in: "string", name: "string" }],
  ["oauth2", { flows: "object" }],
  ["openIdConnect", { openIdConnectUrl: "string" }],
  ["mutualTLS", {}],
]);

export function securityOf(...alternatives: readonly SecurityRequirement[]): Security {
  return alternatives.map((requirement) =>
    Object.entries(requirement).map(([name, { scopes = [], ...scheme }]) => ({ name, scheme, scopes })),
  );
}

/** For a route that reads the Authorization header directly. OpenAPI ignores that header as a parameter. */
export const RAW_AUTHORIZATION = securityOf({
  authorization: { type: "apiKey", in: "header", name: "Authorization" },
});

function checkScheme(name: string, scheme: SecurityRequirement[string]): void {
  if (!/^[\w.-]+$/.test(name))
    throw usageError("doc", 'a security scheme name of letters, digits, ".", "-" and "_"', name);
  const where = `The security scheme ${name}`;
  const required = REQUIRED_FIELDS.get(scheme?.type);
  if (!required)
    throw usageError(where, `a type from ${[...REQUIRED_FIELDS.keys()].join(", ")}`, scheme?.type);
  const optional = ["description", "scopes", ...(scheme.type === "http" ? ["bearerFormat"] : [])];
  const fields: Record<string, unknown> = checkOptions(where, scheme, [
    "type",
    ...Object.keys(required),
    ...optional,
  ]);
  for (const [field, type] of Object.entries(required)) {
    if (!fields[field] || typeof fields[field] !== type)
      throw usageError(where, `"${field}" as ${type === "object" ? "an" : "a"} ${type}`, fields[field]);
  }
  if (scheme.type === "apiKey" && !["header", "query", "cookie"].includes(scheme.in))
    throw usageError(where, '"in" as "header", "query" or "cookie"', scheme.in);
  const { scopes = [] } = scheme;
  if (!Array.isArray(scopes) || scopes.some((scope) => typeof scope !== "string"))
    throw usageError(where, "scopes as an array of strings", scopes);
}

/** Checked here and not in `doc`, so that a program with no document does not bundle the checks. */
export function declaredSecurity(declared: NonNullable<Doc["security"]>): Security {
  const alternatives = [declared].flat();
  for (const requirement of alternatives) {
    if (typeof requirement !== "object" || requirement === null)
      throw usageError(
        "doc",
        "security as an object of schemes by name, or an array of such objects",
        requirement,
      );
    for (const [name, scheme] of Object.entries(requirement)) checkScheme(name, scheme);
  }
  return alternatives.length > 0 ? securityOf(...alternatives) : [[]];
}

export function distinctSchemeSets(security: Security): Security {
  if (security.length < 2) return security;
  const keyOf = (uses: readonly SchemeUse[]): string =>
    [...new Set(uses.map((use) => JSON.stringify(use)))].sort().join();
  return [...new Map(security.map((uses) => [keyOf(uses), uses])).values()];
}

/** Whether a scheme already describes this parameter, which Swagger UI would otherwise ask for twice. */
export function isCredential(parameter: Parameter, security: Security): boolean {
  const normal = (name: string): string => (parameter.in === "header" ? name.toLowerCase() : name);
  return security
    .flat()
    .some(
      ({ scheme }) =>
        scheme.type === "apiKey" &&
        scheme.in === parameter.in &&
        normal(scheme.name) === normal(parameter.name),
    );
}

/** Collects the schemes of a document. Different schemes with one name get a number, as in `key` and `key2`. */
export class SecuritySchemes {
  readonly #byName = new Map<string, SecurityScheme>();

  get all(): Record<string, SecurityScheme> | undefined {
    const sorted = [...this.#byName].sort(([a], [b]) => (a < b ? -1 : 1));
    return sorted.length > 0 ? Object.fromEntries(sorted) : undefined;
  }

  #add({ name, scheme }: SchemeUse): string {
    for (let count = 1; ; count++) {
      const numbered = count === 1 ? name : `${name}${count}`;
      if (!this.#byName.has(numbered)) this.#byName.set(numbered, scheme);
      if (isDeepStrictEqual(this.#byName.get(numbered), scheme)) return numbered;
    }
  }

  /** The `security` field of an operation. Registers the schemes that it names. */
  requirementsOf(security: Security): Operation["security"] {
    if (security.every((uses) => uses.length === 0)) return undefined;
    return security.map((uses) => {
      const scopes = new Map<string, string[]>();
      for (const use of uses) {
        const name = this.#add(use);
        scopes.set(name, [...new Set([...(scopes.get(name) ?? []), ...use.scopes])]);
      }
      return Object.fromEntries(scopes);
    });
  }
}
