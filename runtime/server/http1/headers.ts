// The headers of a reply, in a form that survives headers already set on the `ServerResponse`.
import type { ServerResponse } from "node:http";

/** Alternating names and values. Each name occurs once, and an array is sent as one line for each item. */
export type GroupedHeaders = (string | string[])[];

/** Whether the reply's header adds to one that is already set. Any other replaces it. */
function addsToExisting(name: string, res: ServerResponse): boolean {
  return (name === "set-cookie" || name === "vary") && res.hasHeader(name);
}

function needsGrouping(headers: readonly string[], res: ServerResponse): boolean {
  for (let i = 0; i < headers.length; i += 2) {
    const name = headers[i]!;
    if (addsToExisting(name, res)) return true;
    for (let j = 0; j < i; j += 2) if (headers[j] === name) return true;
  }
  return false;
}

/**
 * Once anything has called `res.setHeader`, as instrumentation does, `writeHead` overwrites headers of the same
 * name, and Node 20 keeps only the last of a repeated one. Returns `headers` itself where neither can happen.
 */
export function groupHeaders(headers: string[], res: ServerResponse): GroupedHeaders {
  if (!needsGrouping(headers, res)) return headers;
  const groups = new Map<string, string[]>();
  for (let i = 0; i < headers.length; i += 2) {
    const name = headers[i]!;
    // An existing array is copied, since middleware may set the same one on every response.
    const values =
      groups.get(name) ?? (addsToExisting(name, res) ? [res.getHeader(name)].flat().map(String) : []);
    values.push(headers[i + 1]!);
    groups.set(name, values);
  }
  return [...groups].flatMap(([name, values]) => [name, values.length === 1 ? values[0]! : values]);
}
