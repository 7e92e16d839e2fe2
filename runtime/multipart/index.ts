/// <reference types="node" preserve="true" />
import type { FilterMetadata } from "../tree/metadata.js";
import { extractor } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";
import { Rejection } from "../errors/rejection.js";
import { isSchema, type OutputOf, type Schema } from "../values/schema.js";
import { checkFieldsSchema, validate } from "../validation/validate.js";
import { collectForm } from "./collect.js";
import { limitsOf, type MultipartOptions } from "./limits.js";
import { FORM_DATA, partsOf, type Part } from "./parts.js";

export type { FilePart } from "./file.js";
export type { MultipartOptions } from "./limits.js";
export type { FieldPart, Part } from "./parts.js";

/**
 * Extracts a `multipart/form-data` body, buffered and validated by `schema`. The schema receives an object of
 * strings and `File`s, with an array for a repeated name. Rejects with 415 for another media type, 413 above a
 * limit (1 MiB in total, unless `body.limit` changes it), and 400 if the body is malformed or invalid.
 *
 * @example route`POST /avatar` & multipart(z.object({ user: z.string(), image: z.file() }))
 */
export function multipart<S extends Schema>(schema: S, options?: MultipartOptions): Filter<[OutputOf<S>]>;
/**
 * Extracts the parts of a `multipart/form-data` body, in order, as they arrive. Rejects with 415 for another
 * media type, 400 where no boundary is named, and 413 for a declared length above the limit (1 MiB, unless
 * `body.limit` says otherwise). Reading the parts throws an `HttpError`: 413 above a limit, 400 where the body
 * is malformed. Once a part has been asked for, no other alternative is tried.
 *
 * A body that stalls gives 408, and an unknown charset 415. An empty body has no parts, and needs no boundary if
 * its `Content-Length` is 0. A part with headers and no body is empty, and one whose name is missing or not UTF-8
 * is malformed. Spaces and tabs after a boundary are ignored, as is any text before the first boundary and after
 * the last.
 *
 * @example multipart().map(async (parts) => { for await (const part of parts) console.log(part.name); })
 */
export function multipart(options?: MultipartOptions): Filter<[AsyncIterable<Part>]>;
export function multipart(first?: Schema | MultipartOptions, second?: MultipartOptions): Filter<[unknown]> {
  if (second === undefined && !isSchema(first)) {
    const limits = limitsOf(first);
    return extractor((exchange) => partsOf(exchange, limits), { ...metadata(), throws: [400, 413] });
  }
  return buffered(checkFieldsSchema("multipart", first), second);
}

const form: {
  /**
   * Extracts a `multipart/form-data` body, buffered, converted to `T` and checked against it. `T` holds text
   * fields and `File`s. Needs the compiler plugin. Rejects as `multipart(schema)` does.
   *
   * Names such as `photos[]` and `docs[0][file]` work, and a single file can fill an array.
   *
   * @example route`POST /avatar` & multipart.form<{ user: string; image: File }>()
   */
  <T>(options?: MultipartOptions): Filter<[T]>;
  /** A type-only marker by which the compiler plugin recognises this function. */
  readonly "~weft/typed"?: "multipart";
} = <T>(emitted?: unknown, options?: MultipartOptions): Filter<[T]> => {
  // Without the plugin, the first argument is the options.
  const source = typeof emitted === "function" ? emitted : undefined;
  return buffered(checkFieldsSchema("multipart.form", source), options);
};

multipart.form = form;

function buffered<T>(schema: Schema, options: MultipartOptions | undefined): Filter<[T]> {
  const limits = limitsOf(options);
  return extractor((exchange) => {
    const parts = partsOf(exchange, limits);
    if (parts instanceof Rejection) return parts;
    const serverLimits = exchange.scope.limits;
    return collectForm(parts).then((values) =>
      values instanceof Rejection ? values : validate(schema, values, "The form", false, serverLimits),
    );
  }, metadata(schema));
}

function metadata(schema?: Schema): FilterMetadata {
  return { input: { kind: "body", media: FORM_DATA, schema }, rejects: [400, 413, 415] };
}
