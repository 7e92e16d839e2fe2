// The parts of a request's body, in order.
import type { Exchange } from "../tree/exchange.js";
import { bodyOf } from "../request/body/request-body.js";
import type { Incoming } from "../request/request.js";
import { HttpError, reject, Rejection } from "../errors/rejection.js";
import { mediaParameter, parseMediaType } from "../formats/media-type.js";
import { Content } from "./content.js";
import { openFile, type FilePart } from "./file.js";
import { partInfoOf } from "./part-info.js";
import type { Limits } from "./limits.js";
import { Splitter } from "./splitter.js";

/** A text field in a multipart body. It has been read whole. */
export interface FieldPart {
  readonly kind: "field";
  readonly name: string;
  /** In lower case and without parameters. `text/plain` unless the client says otherwise. */
  readonly mediaType: string;
  readonly value: string;
}

/** One part of a multipart body, discriminated by `kind`. */
export type Part = FieldPart | FilePart;

export const FORM_DATA = "multipart/form-data";

/** RFC 2046 allows 70 characters. Some clients send more. */
const BOUNDARY = /^[\x20-\x7e]{1,200}$/;

/** The parts, or a rejection based on the request's headers. Reads nothing until a part is requested. */
export function partsOf({ request, scope }: Exchange, limits: Limits): AsyncIterable<Part> | Rejection {
  const boundary = boundaryOf(request);
  if (boundary instanceof Rejection) return boundary;
  const source = bodyOf(request).stream(scope);
  if (source instanceof Rejection) return source;
  const parts = readParts(new Splitter(source, boundary), limits);
  // The iterator has no `return`, so a handler can leave its loop and still read the file that it found.
  return { [Symbol.asyncIterator]: () => ({ next: () => parts.next() }) };
}

function boundaryOf(request: Incoming): string | Rejection {
  const header = request.headerValue("content-type") ?? "";
  const essence = parseMediaType(header)?.essence;
  if (essence !== FORM_DATA) {
    const found = essence === undefined ? "no media type" : `the media type "${essence}"`;
    const length = request.headerValue("content-length") ?? request.headerValue("transfer-encoding");
    const absent = length === "0" || (length === undefined && essence === undefined);
    return new Rejection(415, { detail: `The body has ${found}; expected ${FORM_DATA}.`, absent });
  }
  const boundary = mediaParameter(header, "boundary");
  if (!boundary) {
    // An empty body has no parts to separate.
    if (request.headerValue("content-length") === "0") return "";
    return reject(
      400,
      "The Content-Type has no boundary. When sending FormData, let the client set that header.",
    );
  }
  return BOUNDARY.test(boundary) ? boundary : reject(400, "The boundary is not 1 to 200 ASCII characters.");
}

async function* readParts(splitter: Splitter, limits: Limits): AsyncGenerator<Part, void> {
  let count = 0;
  /** RFC 7578, section 4.6: a field called `_charset_` sets the default charset for the others. */
  let formCharset: string | undefined;
  for (let headers = await splitter.nextPart(); headers; headers = await splitter.nextPart()) {
    if (++count > limits.maxParts) {
      throw new HttpError(413, `The body has more parts than the limit of ${limits.maxParts}.`);
    }
    const info = partInfoOf(headers);
    const { name, mediaType } = info;
    if (info.filename === undefined) {
      const content = new Content(splitter, `The field "${name}"`, limits.maxFieldSize);
      const value = await content.text(info.charset ?? formCharset);
      if (name === "_charset_") formCharset = value || undefined;
      yield { kind: "field", name, mediaType, value };
    } else {
      const file = openFile(info, new Content(splitter, `The file in "${name}"`, limits.maxFileSize));
      yield file.part;
      await file.close();
    }
  }
}
