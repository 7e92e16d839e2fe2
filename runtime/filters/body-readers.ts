// Reads a whole body as JSON, a form or text. The result is a value or a rejection, possibly in a promise.
import type { Exchange } from "../tree/exchange.js";
import { bodyOf } from "../request/body/request-body.js";
import type { Limits } from "../request/limits.js";
import { reject, Rejection } from "../errors/rejection.js";
import type { Incoming } from "../request/request.js";
import { charsetNamed, decodeBody, type Charset } from "../formats/charset.js";
import { nestsDeeper } from "../formats/json-depth.js";
import { parseMediaType } from "../formats/media-type.js";
import { parseUrlEncoded, type FieldSource } from "../formats/urlencoded.js";

/** A body format. A body without `Content-Type` is assumed to be in the requested format. */
export interface BodyFormat {
  readonly mediaType: string;
  readonly accepts: (essence: string) => boolean;
  readonly parse: (bytes: Buffer, charset: Charset, limits: Limits) => unknown;
}

const NO_JSON = new Rejection(400, { detail: "The body is empty; expected JSON.", absent: true });

export const JSON_BODY: BodyFormat = {
  mediaType: "application/json",
  accepts: (essence) => essence === "application/json" || /^application\/[^/\s,]+\+json$/.test(essence),
  parse(bytes, charset, { jsonDepth }) {
    if (bytes.length === 0) return NO_JSON;
    const text = decodeBody(bytes, charset);
    if (text instanceof Rejection) return text;
    // Schemas and `JSON.stringify` recurse, and a few kilobytes of brackets would overflow their stack.
    if (nestsDeeper(text, jsonDepth))
      return reject(400, `The body is nested more than ${jsonDepth} levels deep.`);
    try {
      return JSON.parse(text) as unknown;
    } catch (error) {
      return reject(400, `The body is not valid JSON: ${(error as SyntaxError).message}`);
    }
  },
};

const FORM_TYPE = "application/x-www-form-urlencoded";
const FORM: FieldSource = { subject: "The form", status: 413 };

export const FORM_BODY: BodyFormat = {
  mediaType: FORM_TYPE,
  accepts: (essence) => essence === FORM_TYPE,
  parse(bytes, charset, { formKeys }) {
    const encoded = bytes.toString("latin1").replace(/^\xef\xbb\xbf/, "");
    if (charset.name.startsWith("UTF-16") || /^(?:\xff\xfe|\xfe\xff)/.test(encoded)) {
      return reject(415, "A form cannot be in UTF-16. Use UTF-8.");
    }
    // Any text parses as a form. JSON sent with `curl -d` has this media type, and would become one unknown
    // key and be dropped.
    if (/^\s*(?:\{\s*["}]|\[\s*["{[])/.test(encoded)) {
      return reject(415, `The body looks like JSON; expected ${FORM_TYPE}.`);
    }
    return parseUrlEncoded(encoded, FORM, formKeys, charset);
  },
};

export const TEXT_BODY: BodyFormat = { mediaType: "text/plain", accepts: () => true, parse: decodeBody };

const NO_BYTES = Buffer.alloc(0);

/** Whether the headers show that there is no body. Only HTTP/1 requires a header to announce one. */
export function hasNoBody(request: Incoming): boolean {
  const length = request.headerValue("content-length");
  if (length !== undefined) return length === "0";
  return (
    request.headerValue("transfer-encoding") === undefined && request.httpVersion?.startsWith("1") === true
  );
}

/** Checks the media type and charset, reads and parses the body, and passes the value to `then`. */
export function readBody(
  { request, scope }: Exchange,
  format: BodyFormat,
  then: (value: unknown, isEmpty: boolean, limits: Limits) => unknown,
): unknown {
  const declared = request.headerValue("content-type");
  const type = declared === format.mediaType ? undefined : parseMediaType(declared);
  const isEmpty = hasNoBody(request);
  if (type && !format.accepts(type.essence)) {
    const detail = `The body has the media type "${type.essence}"; expected ${format.mediaType}.`;
    return new Rejection(415, { detail, absent: isEmpty });
  }
  const charset = charsetNamed(type?.charset);
  if (charset instanceof Rejection) return charset;
  const parse = (bytes: Buffer | Rejection): unknown => {
    const value = bytes instanceof Rejection ? bytes : format.parse(bytes, charset, scope.limits);
    return value instanceof Rejection ? value : then(value, (bytes as Buffer).length === 0, scope.limits);
  };
  return isEmpty ? parse(NO_BYTES) : bodyOf(request).readThen(scope, parse);
}
