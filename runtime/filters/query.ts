import { NEVER_REJECTS } from "../tree/metadata.js";
import { extractor } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import { Rejection } from "../errors/rejection.js";
import type { OutputOf, Schema } from "../values/schema.js";
import { checkFieldsSchema, validate } from "../validation/validate.js";
import { parseUrlEncoded, type FieldSource } from "../formats/urlencoded.js";

const QUERY: FieldSource = { subject: "The query", status: 400 };

function checked<T>(source?: unknown): Filter<[T]> {
  const schema = checkFieldsSchema("query", source);
  return extractor(
    ({ request, scope: { limits } }) => {
      const fields = parseUrlEncoded(request.query, QUERY, limits.queryKeys);
      return fields instanceof Rejection
        ? fields
        : validate(schema, fields, "The query", request.query === "", limits);
    },
    { input: { kind: "query", schema }, rejects: [400] },
  );
}

function raw(): Filter<[string]> {
  return extractor(({ request }) => request.query, NEVER_REJECTS);
}

/** Filters that read the request's query. */
export const query: {
  /**
   * Extracts the query, converted to `T` and checked against it. Needs the compiler plugin. Rejects with 400.
   *
   * @example query<{ limit?: Int; tag?: string[] }>()
   */
  <T>(): Filter<[T]>;
  /**
   * Extracts the query, as validated and returned by `schema`. The schema receives an object of strings, with
   * an array for a repeated key, or `{}` if there is no query. Rejects with 400.
   *
   * @example query(z.object({ limit: z.coerce.number().optional() }))
   */
  <S extends Schema>(schema: S): Filter<[OutputOf<S>]>;
  /**
   * Extracts the query as it was sent, without the `?`; it is empty where there is none. Never rejects.
   *
   * @example query.raw().map((text) => new URLSearchParams(text).size)
   */
  raw(): Filter<[string]>;
  /** Exists in types only. The compiler plugin uses it to identify this function. */
  readonly "~weft/typed"?: "fields";
} = Object.assign(checked, { raw });
