// Applies `@ts-ignore`, `@ts-expect-error` and `@ts-nocheck` to our errors, as the compiler does to its own.
import type { Span } from "../../notation/code";
import { Lines } from "../../rewrite/lines";
import type { NativeAst, NativeModules } from "./native";

const DIRECTIVE = /(?<=(?:\/\/\/?|\/\*[/*]*|^\s*[/*]*)\s*)@ts-(?:expect-error|ignore)/g;

/** What `// @ts-check` or `// @ts-nocheck` at the top of a file says. The last one counts. */
export function checkDirectiveOf({ ast }: NativeModules, text: string): boolean | undefined {
  const comments = (ast.getLeadingCommentRanges(text, 0) ?? []).map(({ pos, end }) => text.slice(pos, end));
  const last = comments
    .map((comment) => /^\/\/\/?\s*@ts-(no)?check(?![^\s:])/i.exec(comment))
    .findLast(Boolean);
  return last ? last[1] === undefined : undefined;
}

/** The line of the `@ts-expect-error` or `@ts-ignore` that covers an error at `pos`. */
export function directiveAbove(
  { ast }: NativeModules,
  file: NativeAst.SourceFile,
  pos: number,
): Span | undefined {
  const lines = new Lines(file.text);
  for (let line = lines.positionAt(pos).line - 1; line >= 0; line--) {
    const [text, start] = [lines.textOf(line), lines.offsetAt(line, 0)];
    const isComment = ({ index }: RegExpExecArray): boolean =>
      ast.getTokenAtPosition(file, start + index).getStart(file) > start + index;
    if ([...text.matchAll(DIRECTIVE)].some(isComment)) return { pos: start, end: start + text.length };
    if (!/^\s*(?:\/\/|$)/.test(text)) return undefined;
  }
  return undefined;
}
