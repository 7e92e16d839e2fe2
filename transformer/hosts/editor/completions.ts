// Completes keywords inside `route` and `chain` templates. It matches the text before the cursor, because a
// half-typed template does not parse.
import type TS from "typescript";
import { METHODS as FILTER_METHODS } from "../../notation/chain-grammar";
import type { Notation } from "../../notation/code";
import { METHODS as HTTP_METHODS, PARSERS } from "../../notation/route-grammar";
import type { CursorContext } from "./cursor-context";

/** `after` matches the text from the tag or the last `${}` expression to the cursor, and captures the typed prefix. */
const KEYWORDS: Record<Notation, readonly { after: RegExp; names: readonly string[] }[]> = {
  operator: [],
  route: [
    { after: /^\s*`([A-Za-z]*)$/, names: HTTP_METHODS },
    { after: /\/\{[^/{}:*]+:(\w*)$/, names: PARSERS },
  ],
  chain: [{ after: /<-\s*(\w*)$/, names: FILTER_METHODS }],
};

export function completionsAt({
  ts,
  file,
  position,
  notation,
  subexpressions,
}: CursorContext): TS.CompletionInfo | undefined {
  const before = file.text.slice(
    subexpressions.findLast(({ end }) => end <= position)?.end ?? position,
    position,
  );
  for (const { after, names } of KEYWORDS[notation]) {
    const typed = after.exec(before)?.[1];
    if (typed === undefined) continue;
    const rest = /^\w*/.exec(file.text.slice(position))?.[0] ?? "";
    return {
      isGlobalCompletion: false,
      isMemberCompletion: false,
      isNewIdentifierLocation: false,
      optionalReplacementSpan: ts.createTextSpanFromBounds(position - typed.length, position + rest.length),
      entries: names.map((name, index) => ({
        name,
        kind: ts.ScriptElementKind.keyword,
        sortText: String(index).padStart(2, "0"),
      })),
    };
  }
  return undefined;
}
