// Converts the protocol's positions between a user's text and the rewritten text that the compiler has.
import type { Position, Range } from "vscode-languageserver-protocol";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Span } from "../../notation/code";
import { indexOfFirst } from "../../rewrite/binary-search";
import { skipTrivia } from "../../rewrite/edit-writer";
import type { RewrittenText, Segment } from "../../rewrite/edits";

/** A text whose lines are counted as the protocol counts them, which differs from the compiler at U+2028. */
export class Text {
  private readonly document: TextDocument;

  constructor(readonly text: string) {
    this.document = TextDocument.create("", "", 0, text);
  }

  offsetAt(position: Position): number {
    return this.document.offsetAt(position);
  }

  positionAt(offset: number): Position {
    return this.document.positionAt(offset);
  }

  spanOf({ start, end }: Range): Span {
    return { pos: this.offsetAt(start), end: this.offsetAt(end) };
  }

  rangeOf({ pos, end }: Span): Range {
    return { start: this.positionAt(pos), end: this.positionAt(end) };
  }
}

/** Gives nothing for a file that the compiler has as it is written. */
export type TextMaps = (uri: string) => TextMap | undefined;

const maps = new WeakMap<RewrittenText, TextMap>();

export class TextMap {
  readonly source: Text;
  readonly target: Text;
  /** The parts of the user's text that the rewritten text keeps. */
  private readonly kept: readonly Segment[];
  /** An operand or a hole with nothing in it has become `()`. These are the opening parentheses. */
  private readonly gaps: readonly Segment[];

  private constructor(readonly rewritten: RewrittenText) {
    this.source = new Text(rewritten.source);
    this.target = new Text(rewritten.text);
    this.kept = rewritten.segments.filter(({ kind }) => kind === "source");
    this.gaps = rewritten.segments.filter(
      (each) => each.origin.pos === each.origin.end && this.textOf(each) === "(",
    );
  }

  static of(rewritten: RewrittenText): TextMap {
    if (!maps.has(rewritten)) maps.set(rewritten, new TextMap(rewritten));
    return maps.get(rewritten)!;
  }

  /** Where the compiler is to take a cursor to be. Gives nothing inside text that has been replaced. */
  cursor(position: Position): Position | undefined {
    const pos = this.source.offsetAt(position);
    const index = indexOfFirst(this.kept, ({ origin }) => origin.end >= pos);
    const [before, after] = [this.kept[index], this.kept[index + 1]];
    if (!before || before.origin.pos > pos) {
      const gap = this.gaps.find(({ origin }) => origin.pos === pos);
      return gap && this.target.positionAt(gap.end);
    }
    // Where text was inserted at the cursor, it stays with what the user is typing.
    const isTyping = /[\p{ID_Continue}$.]/u.test(this.source.text.charAt(pos - 1));
    const segment = after?.origin.pos === pos && !isTyping ? after : before;
    return this.target.positionAt(segment.pos + pos - segment.origin.pos);
  }

  /** The range of the rewritten text that stands for a range of the user's. */
  toTarget(range: Range): Range {
    const { pos, end } = this.source.spanOf(range);
    const start = this.rewritten.rewrittenPosition(pos);
    const last = this.kept[indexOfFirst(this.kept, ({ origin }) => origin.end >= end)];
    const stop = last ? last.pos + Math.max(0, end - last.origin.pos) : this.target.text.length;
    return this.target.rangeOf({ pos: start, end: Math.max(start, stop) });
  }

  /** The range of the user's text that a range of the rewritten text came from. */
  toSource(range: Range): Range {
    return this.source.rangeOf(this.rewritten.sourceSpan(this.target.spanOf(range)));
  }

  /** The user's range with the very same text. Gives nothing if the range holds any generated text. */
  exactSource(range: Range): Range | undefined {
    const { pos, end } = this.target.spanOf(range);
    const segment = this.kept[indexOfFirst(this.kept, (each) => each.end >= end)];
    if (!segment || segment.pos > pos) {
      const gap = pos === end ? this.gaps.find((each) => each.end === pos) : undefined;
      return gap && this.source.rangeOf(gap.origin);
    }
    const shift = segment.origin.pos - segment.pos;
    return this.source.rangeOf({ pos: pos + shift, end: end + shift });
  }

  /** Whether the character at this position of the rewritten text is generated. */
  isGenerated(position: Position): boolean {
    const segment = this.rewritten.segments[this.indexAt(this.target.offsetAt(position))];
    return segment !== undefined && segment.kind !== "source";
  }

  /** Whether the last token before this position of the rewritten text is generated. */
  followsGenerated(position: Position): boolean {
    const pos = this.target.offsetAt(position);
    for (let index = this.indexAt(pos - 1); index >= 0; index--) {
      const segment = this.rewritten.segments[index];
      if (segment && skipTrivia(this.target.text, segment.pos) < Math.min(pos, segment.end))
        return segment.kind !== "source";
    }
    return false;
  }

  textOf({ pos, end }: Span): string {
    return this.target.text.slice(pos, end);
  }

  private indexAt(pos: number): number {
    return indexOfFirst(this.rewritten.segments, ({ end }) => end > pos);
  }
}
