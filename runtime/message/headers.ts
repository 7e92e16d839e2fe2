// Header fields of a reply or a rejection.
import { usageError } from "../usage/usage-error.js";

/** Alternating lower-case names and values, which is the form that `node:http` writes fastest. */
export type HeaderList = readonly string[];

/** Headers by name. An array gives one line for each value, and `undefined` gives none. */
export type HeadersInit = Readonly<Record<string, HeaderValue>> | Iterable<readonly [string, string]>;

export type HeaderValue = string | number | readonly string[] | undefined;

const TOKEN = /^[!#$%&'*+.^_`|~0-9A-Za-z-]+$/;
const NOT_HEADER_TEXT = /[^\t\x20-\x7e\x80-\xff]/;

/** Whether `text` is a token of RFC 9110, as header names and methods must be. */
export function isToken(text: unknown): text is string {
  return typeof text === "string" && TOKEN.test(text);
}

export function headerName(name: string, where: string): string {
  if (!isToken(name)) throw usageError(where, 'a header name such as "x-request-id"', name);
  return name.toLowerCase();
}

function headerText(name: string, value: unknown): string {
  if (typeof value === "number") return String(value);
  if (typeof value !== "string") throw usageError(`The header ${name}`, "a string or a number", value);
  const found = NOT_HEADER_TEXT.exec(value);
  if (!found) return value;
  throw new TypeError(
    `The header ${name} cannot hold the character ${JSON.stringify(found[0])}. ` +
      `Encode the value, for example with encodeURIComponent.`,
  );
}

/** The values of `name`, joined as one line. */
export function headerValue(headerList: HeaderList, name: string): string | undefined {
  let joined: string | undefined;
  for (let i = 0; i < headerList.length; i += 2) {
    if (headerList[i] === name)
      joined = joined === undefined ? headerList[i + 1] : `${joined}, ${headerList[i + 1]}`;
  }
  return joined;
}

export function headerPairs(headerList: HeaderList): [name: string, value: string][] {
  const pairs: [string, string][] = [];
  for (let i = 0; i < headerList.length; i += 2) pairs.push([headerList[i]!, headerList[i + 1]!]);
  return pairs;
}

/**
 * Replaces the headers named in `headers`. `Set-Cookie` is appended instead, since each cookie needs its own
 * line.
 */
export function mergeHeaders(headerList: HeaderList, headers: HeadersInit): HeaderList {
  const entries = Symbol.iterator in headers ? headers : Object.entries(headers);
  const replaced: string[] = [];
  const added: string[] = [];
  for (const [written, value] of entries) {
    const name = headerName(written, "A reply");
    if (name !== "set-cookie" || value === undefined) replaced.push(name);
    if (Array.isArray(value)) for (const line of value) added.push(name, headerText(name, line));
    else if (value !== undefined) added.push(name, headerText(name, value));
  }
  const kept: string[] = [];
  for (let i = 0; i < headerList.length; i += 2) {
    if (!replaced.includes(headerList[i]!)) kept.push(headerList[i]!, headerList[i + 1]!);
  }
  return kept.concat(added);
}
