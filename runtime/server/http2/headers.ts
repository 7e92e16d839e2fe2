// The headers of a reply, as HTTP/2 allows them.
import type { OutgoingHttpHeaders } from "node:http2";
import { fieldPairs, fieldValue, type Fields } from "../../message/headers.js";
import { trimField } from "../../formats/header-text.js";

/** RFC 9113 makes a message with any of these malformed. */
const CONNECTION_SPECIFIC = [
  "connection",
  "http2-settings",
  "keep-alive",
  "proxy-connection",
  "te",
  "upgrade",
];

export function http2Headers(status: number, fields: Fields): OutgoingHttpHeaders {
  const named = fieldValue(fields, "connection")?.toLowerCase().split(",").map(trimField);
  const headers = Object.create(null) as Record<string, string>;
  const cookies: string[] = [];
  for (const [name, text] of fieldPairs(fields)) {
    if (CONNECTION_SPECIFIC.includes(name) || named?.includes(name)) continue;
    const value = trimField(text);
    if (name === "set-cookie") cookies.push(value);
    // Node throws at a second line of many headers. One joined line means the same.
    else headers[name] = name in headers ? `${headers[name]}, ${value}` : value;
  }
  return { ":status": status, ...headers, "set-cookie": cookies };
}
