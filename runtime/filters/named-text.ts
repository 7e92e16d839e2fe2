// Shared by the header and cookie filters: looks up a named string, and rejects if it is missing or invalid.
import { extractor } from "../combinators/tree-filter.js";
import { whenReady } from "../async/thenable.js";
import type { Filter } from "../combinators/filter.js";
import { textParser, Unparsed, type Parser } from "../values/parser.js";
import { reject, Rejection } from "../errors/rejection.js";
import type { Incoming } from "../request/request.js";

type Kind = "header" | "cookie";

export function missing(kind: Kind, name: string): Rejection {
  return new Rejection(400, { detail: `The ${kind} ${name} is missing.`, absent: true });
}

export function namedText(
  kind: Kind,
  name: string,
  parser: Parser,
  find: (request: Incoming) => string | undefined,
): Filter<[unknown]> {
  const { parse } = textParser(parser, kind);
  const absent = missing(kind, name);
  const check = (value: unknown): unknown => {
    if (!(value instanceof Unparsed)) return value;
    return reject(400, `The ${kind} ${name} is not valid${value.complaint ? `: ${value.complaint}` : ""}.`);
  };
  return extractor(
    ({ request }) => {
      const text = find(request);
      return text === undefined ? absent : whenReady(parse(text), check);
    },
    { input: { kind, name, parser }, rejects: [400] },
  );
}
