import type TS from "typescript";
import type { Call } from "../../notation/code";
import type { TypeScript } from "./typescript";

/**
 * Builds the call for `left | right` so that the printer keeps the comments around the operator, and breaks the line
 * before the dot if the operands were on separate lines.
 */
export function buildCallWithLayout(
  ts: TypeScript,
  { text }: TS.SourceFile,
  { receiver, at, span }: Call<TS.Expression>,
  callee: TS.PropertyAccessExpression,
  args: readonly TS.Expression[],
): TS.CallExpression {
  const { factory } = ts;
  /** Sets a range that the printer uses for line breaks, but not for finding comments. */
  const setLayoutRange = <T extends TS.Node>(node: T, pos: number, end: number): T => {
    ts.setCommentRange(node, { pos: -1, end: -1 });
    return ts.setTextRange(ts.setEmitFlags(node, ts.EmitFlags.NoComments), { pos, end });
  };

  // The printer breaks the line before a dot if the receiver's end and the next token are on different lines.
  const lineEnd = [at.pos, at.end].find((pos) => breaksBeforeToken(ts, text, pos));
  if (lineEnd !== undefined) {
    const left = setLayoutRange(
      factory.createPartiallyEmittedExpression(callee.expression),
      receiver.span.pos,
      lineEnd,
    );
    const name = setLayoutRange(callee.name, at.end - 1, at.end);
    callee = setLayoutRange(factory.createPropertyAccessExpression(left, name), span.pos, at.end);
  }

  // The printer keeps each operand's comments. Comments on the lines before the operator are attached to neither
  // operand, so they are copied here.
  const comments = ts.getLeadingCommentRanges(text, at.pos) ?? [];
  if (comments.length > 0) {
    args = args.map((arg) => ts.setTextRange(factory.createPartiallyEmittedExpression(arg), arg));
    for (const arg of args) {
      for (const { kind, pos, end } of comments) {
        const body = text.slice(pos + 2, kind === ts.SyntaxKind.MultiLineCommentTrivia ? end - 2 : end);
        ts.addSyntheticLeadingComment(arg, kind, body, true);
      }
    }
  }
  return ts.setTextRange(factory.createCallExpression(callee, undefined, args), span);
}

function breaksBeforeToken(ts: TypeScript, text: string, pos: number): boolean {
  const scanner = ts.createScanner(
    ts.ScriptTarget.Latest,
    true,
    ts.LanguageVariant.Standard,
    text,
    undefined,
    pos,
  );
  scanner.scan();
  return scanner.hasPrecedingLineBreak();
}
