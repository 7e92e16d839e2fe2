// Parses doc comments from the source text. The compiler's JSDoc nodes are not enough: tsc skips parsing most
// of them, and no host attaches a comment that shares a line with the preceding token, as in
// `{ /** @minimum 1 */ n: number }`.
import type * as Ast from "../compiler/ast";
import type { Compiler } from "../compiler/syntax";
import { CONSTRAINT_TAGS } from "./tags";

export interface Tag {
  readonly name: string;
  readonly text: string;
}

export interface Comment {
  /** The text before the first tag. */
  readonly text: string;
  readonly tags: readonly Tag[];
}

/**
 * Any tag may start a line. Only these are recognised mid-line, so `@someone` in prose or a pattern is text.
 */
const INLINE = [...CONSTRAINT_TAGS, "default", "example", "deprecated", "tag"].join("|");
const CODE_OR_TAG = new RegExp(
  `\`\`\`[^]*?\`\`\`|\`[^\`\\n]*\`|^[ \\t]*@(\\w+)|[ \\t]@(${INLINE})\\b`,
  "gim",
);

const comments = new WeakMap<Ast.Node, Comment>();

export function commentOf(ts: Compiler, node: Ast.Node): Comment {
  let comment = comments.get(node);
  if (!comment) {
    const blocks = blocksOf(ts, node).map(parse);
    comment = {
      text: blocks.findLast(({ text }) => text)?.text ?? "",
      tags: blocks.flatMap(({ tags }) => tags),
    };
    comments.set(node, comment);
  }
  return comment;
}

function blocksOf(ts: Compiler, node: Ast.Node): string[] {
  if (node.pos < 0) return [];
  const { text } = node.getSourceFile();
  const endsLine = ({ end }: Ast.CommentRange): boolean => /^[ \t]*\r?\n/.test(text.slice(end, end + 80));
  // A comment at the end of the previous declaration's line belongs to that declaration.
  const isFirst = /[{(]/.test(text.charAt(node.pos - 1));
  const beside = node.pos === 0 ? [] : (ts.getTrailingCommentRanges(text, node.pos) ?? []);
  const after = ts.getTrailingCommentRanges(text, node.end) ?? [];
  const closes = ({ end }: Ast.CommentRange): boolean => /^\s*\}/.test(text.slice(end, end + 80));
  return [
    ...beside.filter((range) => isFirst || !endsLine(range)),
    ...(ts.getLeadingCommentRanges(text, node.pos) ?? []),
    ...after.filter((range) => endsLine(range) || closes(range)),
  ]
    .map(({ pos, end }) => text.slice(pos, end))
    .filter((block) => block.startsWith("/**") && block !== "/**/");
}

function parse(block: string): Comment {
  const body = block.slice("/**".length, -"*/".length).replace(/\r?\n[ \t]*(?:\* ?)?/g, "\n");
  const starts = [...body.matchAll(CODE_OR_TAG)].filter((match) => match[1] ?? match[2]);
  const tags = starts.map((match, index) => ({
    name: match[1] ?? match[2] ?? "",
    text: body.slice(match.index + match[0].length, starts[index + 1]?.index).trim(),
  }));
  return { text: body.slice(0, starts[0]?.index).trim(), tags };
}
