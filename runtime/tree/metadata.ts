// Filter metadata, used to generate API descriptions. The dispatcher does not read it.
import type { Parser } from "../values/parser.js";
import type { Schema } from "../values/schema.js";

/** JSON Schema 2020-12. */
export type JsonSchema = { readonly [keyword: string]: unknown };

/** What a filter reads from a request. */
export type Input =
  | { readonly kind: "header" | "cookie"; readonly name: string; readonly parser: Parser }
  | { readonly kind: "query"; readonly schema: Schema }
  | { readonly kind: "body"; readonly media: string; readonly schema?: Schema }
  | { readonly kind: "auth"; readonly security: SecurityRequirement };

/** An OpenAPI Security Scheme Object. */
export type SecurityScheme = { description?: string } & (
  | { type: "http"; scheme: string; bearerFormat?: string }
  | { type: "apiKey"; in: "header" | "query" | "cookie"; name: string }
  | { type: "oauth2"; flows: OAuthFlows }
  | { type: "openIdConnect"; openIdConnectUrl: string }
  | { type: "mutualTLS" }
);

type OAuthFlow<Urls extends string> = Readonly<Record<Urls, string>> & {
  readonly refreshUrl?: string;
  /** Descriptions of the available scopes, by name. */
  readonly scopes: Readonly<Record<string, string>>;
};

interface OAuthFlows {
  readonly implicit?: OAuthFlow<"authorizationUrl">;
  readonly password?: OAuthFlow<"tokenUrl">;
  readonly clientCredentials?: OAuthFlow<"tokenUrl">;
  readonly authorizationCode?: OAuthFlow<"authorizationUrl" | "tokenUrl">;
}

/** Schemes that a request must all satisfy, by their names in the document, each with the scopes that it needs. */
export type SecurityRequirement = Readonly<
  Record<string, SecurityScheme & { readonly scopes?: readonly string[] }>
>;

/**
 * Metadata of a built-in filter or wrapper. A filter without it is assumed to reject with unknown statuses.
 */
export interface FilterMetadata {
  readonly input?: Input;
  /** The statuses that it may reject with. Empty if it never rejects. */
  readonly rejects: readonly number[];
  /** The statuses of errors that end the request, which `recover` does not see. */
  readonly throws?: readonly number[];
  /** Whether a wrapper's errors come while the wrapped filter runs, and not before it starts. */
  readonly interrupts?: boolean;
  /** The `Content-Type` that a wrapper sets on the wrapped filter's replies. */
  readonly contentType?: string | undefined;
  /** The same, where it is set on the reply that is finally sent, which may be an error. */
  readonly finalContentType?: string | undefined;
  /** Whether it lets every GET, HEAD and OPTIONS request pass. */
  readonly passesSafeMethods?: boolean;
  /** The possible replies when its value is used as the answer. */
  readonly answers?: readonly Answer[];
}

export const NEVER_REJECTS: FilterMetadata = { rejects: [] };

/** Describes one possible reply. */
export interface Answer {
  /** Absent if the status has the plain type `number`. */
  readonly status?: number;
  /** Absent if there is no body. The wildcard media range if the media type is unknown. */
  readonly media?: string;
  /** Absent if the content may be anything. References resolve against `HandlerFacts.$defs`. */
  readonly schema?: JsonSchema;
}

/**
 * Handler metadata that the compiler plugin derives from the return type and doc comment. The plugin passes a
 * function that returns it as an extra argument to `map` and similar methods. Code emitted by older releases
 * must keep working, so add only optional properties.
 */
export interface HandlerFacts {
  /** The possible replies when its result is used as the answer. */
  readonly answers: readonly Answer[];
  /** The statuses of the rejections that it may return. 0 means that the type does not specify the status. */
  readonly rejects: readonly number[];
  /** The statuses of the errors that it may throw, with 0 likewise. Older releases list them in `rejects`. */
  readonly throws?: readonly number[];
  /** Named types, for references of the form `#/$defs/Name`. */
  readonly $defs?: Readonly<Record<string, JsonSchema>>;
  readonly summary?: string;
  readonly description?: string;
  readonly tags?: readonly string[];
  readonly deprecated?: boolean;
}

export type Facts = () => HandlerFacts;
