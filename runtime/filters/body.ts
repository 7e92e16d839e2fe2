import type { Readable } from "node:stream";
import { NEVER_REJECTS, type FilterMetadata } from "../tree/metadata.js";
import { extractor, guard } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import { bodyOf } from "../request/body/request-body.js";
import type { Limits } from "../request/limits.js";
import { usageError } from "../usage/usage-error.js";
import type { OutputOf, Schema } from "../values/schema.js";
import { checkFieldsSchema, checkSchema, validate } from "../validation/validate.js";
import { FORM_BODY, JSON_BODY, readBody, TEXT_BODY } from "./body-readers.js";

/** A Node stream that `for await` reads as buffers. */
export interface BodyStream extends Readable {
  [Symbol.asyncIterator](): NodeJS.AsyncIterator<Buffer>;
}

const BYTES = "application/octet-stream";

function metadata(media: string, schema?: Schema): FilterMetadata {
  return { input: { kind: "body", media, schema }, rejects: [400, 413, 415] };
}

const json: {
  /**
   * Extracts a JSON body that is checked against `T`, with only what `T` declares. Needs the compiler plugin.
   * Rejects with 415 for another media type, 413 above the limit, and 400 where it is empty, is not JSON or
   * is not valid.
   *
   * @example route`POST /todos` & body.json<{ text: string }>()
   */
  <T>(): Filter<[T]>;
  /**
   * Extracts a JSON body, as validated and returned by `schema`. Rejects with 415 for another media type, 413
   * above the limit, and 400 if it is empty, is not JSON or is not valid.
   *
   * @example route`POST /todos` & body.json(z.object({ text: z.string() }))
   */
  <S extends Schema>(schema: S): Filter<[OutputOf<S>]>;
  /** Exists in types only. The compiler plugin uses it to identify this function. */
  readonly "~weft/typed"?: "json";
} = <T>(source?: unknown): Filter<[T]> => {
  const schema = checkSchema("body.json", source);
  const check = (value: unknown, _: boolean, limits: Limits): unknown =>
    validate(schema, value, "The body", false, limits);
  return extractor((exchange) => readBody(exchange, JSON_BODY, check), metadata(JSON_BODY.mediaType, schema));
};

const form: {
  /**
   * Extracts a URL-encoded form, converted to `T` and checked against it. Needs the compiler plugin.
   * Rejects with 415 for another media type, 413 above the limit, and 400.
   *
   * @example route`POST /login` & body.form<{ name: string; remember?: boolean }>()
   */
  <T>(): Filter<[T]>;
  /**
   * Extracts a URL-encoded form, as validated and returned by `schema`. The schema receives an object of
   * strings, with an array for a repeated key. Rejects with 415 for another media type, 413 above the limit,
   * and 400.
   *
   * @example route`POST /login` & body.form(z.object({ name: z.string() }))
   */
  <S extends Schema>(schema: S): Filter<[OutputOf<S>]>;
  /** Exists in types only. The compiler plugin uses it to identify this function. */
  readonly "~weft/typed"?: "fields";
} = <T>(source?: unknown): Filter<[T]> => {
  const schema = checkFieldsSchema("body.form", source);
  const check = (value: unknown, isEmpty: boolean, limits: Limits): unknown =>
    validate(schema, value, "The form", isEmpty, limits);
  return extractor((exchange) => readBody(exchange, FORM_BODY, check), metadata(FORM_BODY.mediaType, schema));
};

/** Filters that read the request's body. */
export const body = {
  json,
  form,

  /**
   * Extracts a body of any media type as text, by its charset. Rejects with 415 for an unknown charset,
   * 413 above the limit, and 400 for bytes that are not valid in the charset.
   *
   * @example route`PUT /motto` & body.text()
   */
  text(): Filter<[string]> {
    return extractor(
      (exchange) => readBody(exchange, TEXT_BODY, (text) => text),
      metadata(TEXT_BODY.mediaType),
    );
  },

  /**
   * Extracts the body's bytes, decompressed if it has a content coding. Rejects with 413 above the limit, 415
   * for an unknown coding, and 400 for corrupt encoded data.
   *
   * @example route`PUT /avatar` & body.bytes()
   */
  bytes(): Filter<[Buffer]> {
    return extractor(({ request, scope }) => bodyOf(request).read(scope), metadata(BYTES));
  },

  /**
   * Extracts the body as a stream. Once reading has begun, a rejection is final. Rejects like `body.bytes` if
   * the headers reveal the problem; otherwise the stream fails with the equivalent `HttpError`.
   *
   * @example (body.limit(1e9) & body.stream()).map((bytes) => pipeline(bytes, createWriteStream(name)))
   */
  stream(): Filter<[BodyStream]> {
    return extractor(({ request, scope }) => bodyOf(request).stream(scope), {
      ...metadata(BYTES),
      throws: [400, 413],
    });
  },

  /**
   * Sets the size limit for later body filters in the same alternative, overriding the server's
   * `limits.bodySize` (1 MiB by default). Extracts nothing and never rejects: the filter that reads the body
   * rejects with 413.
   *
   * A later limit replaces an earlier one, and `Infinity` removes it.
   *
   * @example body.limit(16 * 1024) & body.json(Comment)
   */
  limit(bytes: number): Filter<[]> {
    if (!(Number.isSafeInteger(bytes) || bytes === Infinity) || bytes < 0) {
      throw usageError("body.limit", "a whole number of bytes, or Infinity", bytes);
    }
    return guard((exchange) => {
      exchange.scope = { ...exchange.scope, bodyLimit: bytes };
    }, NEVER_REJECTS);
  },
};
