// Interprets the headers of a part (RFC 7578), as browsers and HTTP libraries write them in practice.
import { HttpError, Rejection } from "../errors/rejection.js";
import { charsetNamed, UTF_8 } from "../formats/charset.js";
import { parseMediaType } from "../formats/media-type.js";
import type { PartHeaders } from "./part-headers.js";

export interface PartInfo {
  readonly name: string;
  /** `undefined` for a text field. */
  readonly filename: string | undefined;
  readonly mediaType: string;
  readonly charset: string | undefined;
}

/** Libraries escape a quote with a backslash. Browsers do not escape backslashes, so a value may end in one. */
const PARAMETER =
  /;[ \t]*([^\s=;"]+)[ \t]*=[ \t]*(?![ \t])(?:"((?:[^"\\]|\\.)*|[^"]*)"[ \t]*|([^;"]*))(?=;|$)/gy;
const EXTENDED_VALUE = /^([^']+)'[^']*'(.*)$/;
const UNENCODED = /^\s*(?:7bit|8bit|binary)\s*$/i;

function malformed(fault: string): HttpError {
  return new HttpError(400, `The multipart body has a part ${fault}.`);
}

/** Throws an `HttpError` of 400 for headers that cannot be understood. */
export function partInfoOf(headers: PartHeaders): PartInfo {
  const parameters = parseDisposition(headers.get("content-disposition") ?? []);
  const name = plainValue(parameters.get("name"));
  if (!name) throw malformed("with no name in its Content-Disposition header");

  const coding = headers.get("content-transfer-encoding")?.[0];
  if (coding !== undefined && !UNENCODED.test(coding)) {
    throw malformed(`"${name}" in the transfer encoding "${coding}"; send its bytes as they are`);
  }
  const type = parseMediaType(headers.get("content-type")?.[0]?.trim());
  const mediaType = type?.essence || "text/plain";
  const path = extendedValue(parameters.get("filename*")) ?? plainValue(parameters.get("filename"));
  if (path?.includes("\0")) throw malformed(`"${name}" with a NUL character in its file name`);
  const isFile = path !== undefined || mediaType === "application/octet-stream";
  return { name, filename: isFile ? baseName(path ?? "") : undefined, mediaType, charset: type?.charset };
}

function parseDisposition(lines: readonly string[]): Map<string, string> {
  const [line = "", second] = lines;
  if (second !== undefined) throw malformed("with more than one Content-Disposition header");
  const type = /^[ \t]*form-data[ \t]*/i.exec(line)?.[0];
  if (!type) throw malformed('with no name: it needs the header Content-Disposition: form-data; name="..."');

  const parameters = new Map<string, string>();
  let end = type.length;
  for (const [whole, written, quoted, bare] of line.slice(end).matchAll(PARAMETER)) {
    const key = written!.toLowerCase();
    if (parameters.has(key)) throw malformed(`with "${key}" twice in its Content-Disposition header`);
    parameters.set(key, quoted?.replace(/\\(["\\])/g, "$1") ?? bare!.replace(/(?<![ \t])[ \t]+$/, ""));
    end += whole.length;
  }
  if (/[^; \t]/.test(line.slice(end))) throw malformed("whose Content-Disposition header is malformed");
  return parameters;
}

function unescapeByte(escape: string): string {
  return String.fromCharCode(parseInt(escape.slice(1), 16));
}

/** Browsers send raw UTF-8, and escape only quotes and line breaks. */
function plainValue(raw: string | undefined): string | undefined {
  return raw === undefined ? undefined : decode(raw.replace(/%(?:22|0D|0A)/g, unescapeByte), UTF_8.name);
}

/** The form of RFC 8187, such as `UTF-8''r%C3%A9sum%C3%A9.pdf`, which .NET sends. */
function extendedValue(raw: string | undefined): string | undefined {
  if (raw === undefined) return undefined;
  const [, label, escaped] = EXTENDED_VALUE.exec(raw) ?? [];
  if (label === undefined) throw malformed("whose filename* names no charset");
  return decode(escaped!.replace(/%[0-9a-f]{2}/gi, unescapeByte), label);
}

function decode(bytes: string, label: string): string {
  const charset = charsetNamed(label);
  const text = charset instanceof Rejection ? undefined : charset.decode(Buffer.from(bytes, "latin1"));
  if (text === undefined) throw malformed(`whose name or file name is not valid ${label}`);
  return text;
}

/** RFC 7578 says not to use the directories in a file's name. */
function baseName(path: string): string {
  const name = path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1);
  return name === "." || name === ".." ? "" : name;
}
