// Completes keywords inside `route` and `chain` templates.
import type TS from "typescript";
import type { CursorContext } from "./cursor-context";
import { keywordsAt } from "./notation-text";

export function completionsAt(cursor: CursorContext): TS.CompletionInfo | undefined {
  const { ts, file, position, notation, subexpressions } = cursor;
  const found = keywordsAt(file.text, position, notation, subexpressions);
  if (!found) return undefined;
  return {
    isGlobalCompletion: false,
    isMemberCompletion: false,
    isNewIdentifierLocation: false,
    optionalReplacementSpan: ts.createTextSpanFromBounds(found.span.pos, found.span.end),
    entries: found.keywords.map((keyword) => ({ ...keyword, kind: ts.ScriptElementKind.keyword })),
  };
}
