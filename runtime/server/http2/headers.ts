// The headers of a reply, as HTTP/2 allows them.
import type { OutgoingHttpHeaders } from "node:http2";
import { headerPairs, headerValue, type HeaderList } from "../../message/headers.js";
import { trimHeaderText } from "../../formats/header-text.js";

/** RFC 9113 makes a message with any of these malformed. */
const CONNECTION_SPECIFIC = [
  "connection",
  "http2-settings",
  "keep-alive",
  "proxy-connection",
  "te",
  "upgrade",
];

export function http2Headers(status: number, headerList: HeaderList): OutgoingHttpHeaders {
  const named = headerValue(headerList, "connection")?.toLowerCase().split(",").map(trimHeaderText);
  const headers = Object.create(null) as Record<string, string>;
  const cookies: string[] = [];
  for (const [name, text] of headerPairs(headerList)) {
    if (CONNECTION_SPECIFIC.includes(name) || named?.includes(name)) continue;
    const value = trimHeaderText(text);
    if (name === "set-cookie") cookies.push(value);
    // Node throws at a second line of many headers. One joined line means the same.
    else headers[name] = name in headers ? `${headers[name]}, ${value}` : value;
  }
  return { ":status": status, ...headers, "set-cookie": cookies };
}
