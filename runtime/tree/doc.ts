import { checkOptions, usageError } from "../usage/usage-error.js";
import { isSchema, type Schema } from "../values/schema.js";
import type { SecurityRequirement } from "./metadata.js";

/**
 * Documentation that `.doc()` attaches to each route of a filter. It overrides inferred values; tags
 * accumulate.
 */
export interface Doc {
  readonly summary?: string;
  readonly description?: string;
  /** Must be unique in the API, so set it only on a filter with a single operation. */
  readonly operationId?: string;
  readonly tags?: readonly string[];
  readonly deprecated?: boolean;
  /** Leaves the routes out of the OpenAPI document. They are still served. */
  readonly hidden?: boolean;
  /** Descriptions of path, query, header and cookie parameters, by name. */
  readonly parameters?: Readonly<Record<string, string>>;
  /** Keyed by status, by a range such as "5XX", or by "default". A string replaces only the description. */
  readonly responses?: Readonly<Record<number | string, string | ResponseDoc>>;
  /**
   * The credentials that this filter needs, in place of those inferred from it. An array lists alternatives, in
   * which `{}` means none. It describes a guard and enforces nothing.
   *
   * @example { partner: { type: "apiKey", in: "header", name: "x-signature" } }
   */
  readonly security?: SecurityRequirement | readonly SecurityRequirement[];
}

export interface ResponseDoc {
  readonly description?: string;
  /** Replaces the inferred content. */
  readonly schema?: Schema;
  /** The media type of the content. Defaults to JSON when there is a `schema`. */
  readonly media?: string;
  /** Descriptions of the reply's headers, by name. */
  readonly headers?: Readonly<Record<string, string>>;
}

/** What a wrapper adds to the OpenAPI description of each route that it wraps. */
export interface WrapperDoc {
  /** The responses that the wrapper itself may give, as in `.doc()`. */
  readonly responses?: Doc["responses"];
  /** Descriptions of the headers that it may add to any response, by name. */
  readonly headers?: ResponseDoc["headers"];
}

/** What a built-in wrapper can declare. */
export interface AddedDoc extends WrapperDoc {
  /** Limits `responses` to GET and HEAD operations that may answer 200. */
  readonly revalidates?: boolean;
}

const OPTIONS = [
  "summary",
  "description",
  "operationId",
  "tags",
  "deprecated",
  "hidden",
  "parameters",
  "responses",
  "security",
];

export function checkDoc(doc: Doc): Doc {
  const { responses = {}, tags = [] } = checkOptions("doc", doc, OPTIONS);
  if (!Array.isArray(tags)) throw usageError("doc", "tags as an array", tags);
  for (const [status, response] of Object.entries(responses)) {
    if (!/^(?:[1-5](?:\d\d|XX)|default)$/.test(status)) {
      throw usageError("doc", 'responses by status, such as 404, "5XX" or "default"', status);
    }
    if (typeof response === "string") continue;
    const { schema } = checkOptions("A response in doc", response, [
      "description",
      "schema",
      "media",
      "headers",
    ]);
    if (schema !== undefined && !isSchema(schema))
      throw usageError(
        "A response in doc",
        "a Standard Schema, such as schema<Todo>() or one from zod",
        schema,
      );
  }
  return doc;
}
