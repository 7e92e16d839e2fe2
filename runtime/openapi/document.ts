// The parts of OpenAPI 3.1 that `openapi` writes.
import type { JsonSchema, SecurityScheme } from "../tree/metadata.js";

export interface OpenApiInfo {
  readonly title: string;
  readonly version: string;
  readonly summary?: string;
  readonly description?: string;
  readonly termsOfService?: string;
  readonly contact?: { readonly name?: string; readonly url?: string; readonly email?: string };
  readonly license?: { readonly name: string; readonly identifier?: string; readonly url?: string };
  /** Where the API is served. By default, at the root of the host that serves the document. */
  readonly servers?: readonly { readonly url: string; readonly description?: string }[];
  /** Descriptions of tags, in the order to show them. */
  readonly tags?: readonly { readonly name: string; readonly description?: string }[];
  /** Gives each operation without an `operationId` one from its method and path, such as `getPetsById`. */
  readonly operationIds?: boolean;
}

export interface OpenApiDocument {
  openapi: string;
  info: Omit<OpenApiInfo, "servers" | "tags" | "operationIds">;
  servers?: OpenApiInfo["servers"];
  tags?: OpenApiInfo["tags"];
  paths: Record<string, PathItem>;
  components: { schemas: Record<string, JsonSchema>; securitySchemes?: Record<string, SecurityScheme> };
}

export const METHODS = ["get", "put", "post", "delete", "options", "head", "patch", "trace"] as const;

export type PathItem = { [Method in (typeof METHODS)[number]]?: Operation } & {
  /** OpenAPI 3.1 has no other place for methods such as PURGE. */
  "x-oai-additionalOperations"?: Record<string, Operation>;
};

export interface Operation {
  operationId?: string;
  summary?: string;
  description?: string;
  tags?: readonly string[];
  deprecated?: boolean;
  security?: Record<string, string[]>[];
  parameters?: Parameter[];
  requestBody?: RequestBody;
  responses: Record<string, ResponseObject>;
}

/** How a list or an object is written in a query or a form. Absent for the default, a repeated key. */
export interface Style {
  style?: "form" | "spaceDelimited" | "pipeDelimited" | "deepObject";
  explode?: boolean;
}

export interface Parameter extends Style {
  name: string;
  in: "path" | "query" | "header" | "cookie";
  description?: string;
  required: boolean;
  deprecated?: boolean;
  schema: JsonSchema;
}

export type Content = Record<string, { schema: JsonSchema; encoding?: Record<string, Style> }>;

export interface RequestBody {
  required: boolean;
  content: Content;
}

export interface ResponseObject {
  description: string;
  headers?: Record<string, { description: string; schema: JsonSchema }>;
  content?: Content;
  /** On a 500: `formatErrors` shapes it, so its content covers unforeseen exceptions too. */
  "x-formatted"?: true;
}
