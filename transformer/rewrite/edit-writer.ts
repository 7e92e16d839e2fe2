// Turns a rewritten expression into edits that leave the user's subexpressions in place.
import type { Span } from "../notation/code";
import type { Piece, TextEdit } from "./edits";
import { LINE_BREAK } from "./lines";

const TRIVIA = /(?:\s+|\/\/.*|\/\*[^]*?\*\/)*/y;

/** The position of the first token at or after `pos`. */
export function skipTrivia(text: string, pos: number): number {
  TRIVIA.lastIndex = pos;
  return TRIVIA.test(text) ? TRIVIA.lastIndex : pos;
}

/**
 * Builds the edits for one expression. Call `write` for generated text and `keep` for source text, from left to
 * right. Comments next to kept text are preserved. So is every line break, because `@ts-expect-error` applies to
 * the next line.
 */
export class EditWriter {
  private readonly edits: TextEdit[] = [];
  private pending: Piece[] = [];
  /** The end of the last span that was kept. */
  private cursor: number | undefined;
  private first = "";

  /** `span` covers the expression, without its leading comments. */
  constructor(
    private readonly source: string,
    private readonly span: Span,
  ) {}

  /** Whether the rewritten expression starts with a generated parenthesis. */
  get opensWithParenthesis(): boolean {
    return this.first.startsWith("(");
  }

  write(text: string, origin: Span, isCopy = false): void {
    const pos = Math.min(skipTrivia(this.source, origin.pos), origin.end);
    this.pending.push({ text, origin: { pos, end: origin.end }, isCopy });
  }

  keep({ pos, end }: Span): void {
    this.flush(this.cursor === undefined ? skipTrivia(this.source, pos) : pos);
    this.cursor = end;
  }

  finish(): TextEdit[] {
    this.flush(this.span.end);
    return this.edits;
  }

  /** Replaces the source from the cursor to `end` with the pending text. */
  private flush(end: number): void {
    const { cursor, pending } = this;
    this.pending = [];
    if (cursor === undefined) {
      // Keep no line breaks before the first operand: one after `return` would end the statement.
      this.first = pending[0]?.text ?? "";
      return this.replace(this.span.pos, end, pending);
    }
    const count = pending.findIndex(({ text }) => text !== ")" && text !== ";");
    const closers = pending.splice(0, count < 0 ? pending.length : count);
    if (closers.length > 0) this.edits.push({ pos: cursor, end: cursor, pieces: closers, closes: true });
    const pos = Math.min(skipTrivia(this.source, cursor), end);
    this.replace(pos, end, this.withLineBreaks(pending, pos, end));
  }

  private replace(pos: number, end: number, pieces: readonly Piece[]): void {
    if (pos < end || pieces.length > 0) this.edits.push({ pos, end, pieces });
  }

  /** Inserts the line breaks of the replaced text among `pieces`, ordered by source position. */
  private withLineBreaks(pieces: readonly Piece[], pos: number, end: number): Piece[] {
    const breaks = [...this.source.slice(pos, end).matchAll(LINE_BREAK)].map(({ 0: text, index }) => ({
      text,
      origin: { pos: pos + index, end: pos + index + text.length },
    }));
    const merged: Piece[] = [];
    for (const piece of pieces) {
      while (breaks[0] && breaks[0].origin.pos < piece.origin.pos) merged.push(breaks.shift()!);
      merged.push(piece);
    }
    return [...merged, ...breaks];
  }
}
