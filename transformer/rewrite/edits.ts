// Text edits with position mapping, for a compiler that accepts source text but not a transformed tree.
import type { Span } from "../notation/code";
import { indexOfFirst } from "./binary-search";

/** A part of an edit's new text. */
export interface Piece {
  readonly text: string;
  /** The source span that errors and source maps report for this piece. */
  readonly origin: Span;
  /** Set if `text` is an exact copy of the source at `origin`, so that positions map one to one. */
  readonly isCopy?: boolean;
}

/** Replaces the source from `pos` to `end`, which may be equal. */
export interface TextEdit extends Span {
  readonly pieces: readonly Piece[];
  /** Set on an insertion that ends the expression before it, such as a closing parenthesis. */
  readonly closes?: boolean;
}

/** A span of the rewritten text, with the source span that it came from. */
export interface Segment extends Span {
  readonly origin: Span;
  readonly kind: "source" | "copy" | "generated";
}

export function insertion(pos: number, text: string): TextEdit {
  return { pos, end: pos, pieces: [{ text, origin: { pos, end: pos } }] };
}

/**
 * Sorts edits by position. The input lists outer expressions before inner ones. At the same position, inner
 * expressions close first and outer ones open first.
 */
function inTextOrder(edits: readonly TextEdit[]): TextEdit[] {
  const rank = (edit: TextEdit, index: number): number =>
    edit.closes ? -1 - index : index + (edit.end > edit.pos ? edits.length : 0);
  return edits
    .map((edit, index) => ({ edit, rank: rank(edit, index) }))
    .sort((a, b) => a.edit.pos - b.edit.pos || a.rank - b.rank)
    .map(({ edit }) => edit);
}

/** A source with edits applied, and the map of positions between the two texts. */
export class RewrittenText {
  readonly text: string;
  /** They cover `text`, in order. */
  readonly segments: Segment[] = [];
  private unchanged: Segment[] | undefined;

  /** `edits` must not overlap. An expression's edits must come before those of its subexpressions. */
  constructor(
    readonly source: string,
    edits: readonly TextEdit[],
  ) {
    const parts: string[] = [];
    let length = 0;
    let copied = 0;
    const append = (text: string, origin: Span, kind: Segment["kind"]): void => {
      if (text === "") return;
      parts.push(text);
      this.segments.push({ pos: length, end: (length += text.length), origin, kind });
    };
    for (const { pos, end, pieces } of inTextOrder(edits)) {
      if (pos < copied) throw new Error(`Two edits overlap at position ${pos}.`);
      append(source.slice(copied, pos), { pos: copied, end: pos }, "source");
      for (const { text, origin, isCopy } of pieces) append(text, origin, isCopy ? "copy" : "generated");
      copied = end;
    }
    append(source.slice(copied), { pos: copied, end: source.length }, "source");
    this.text = parts.join("");
  }

  /** Maps a start position in the rewritten text to the source. */
  sourceStart(pos: number): number {
    const segment = firstWhere(this.segments, ({ end }) => end > pos);
    if (!segment) return this.source.length;
    return segment.origin.pos + (segment.kind === "generated" ? 0 : pos - segment.pos);
  }

  /** Maps an end position in the rewritten text to the source. */
  sourceEnd(end: number): number {
    const segment = firstWhere(this.segments, (each) => each.end >= end);
    if (!segment) return this.source.length;
    return segment.origin.end - (segment.kind === "generated" ? 0 : segment.end - end);
  }

  sourceSpan({ pos, end }: Span): Span {
    const start = this.sourceStart(pos);
    return { pos: start, end: pos === end ? start : Math.max(start, this.sourceEnd(end)) };
  }

  /** Maps a source position to the rewritten text. A position in replaced text maps to the replacement's end. */
  rewrittenPosition(pos: number): number {
    this.unchanged ??= this.segments.filter(({ kind }) => kind === "source");
    const segment = firstWhere(this.unchanged, ({ origin }) => origin.end > pos);
    return segment ? segment.pos + Math.max(0, pos - segment.origin.pos) : this.text.length;
  }
}

function firstWhere(segments: readonly Segment[], test: (segment: Segment) => boolean): Segment | undefined {
  return segments[indexOfFirst(segments, test)];
}
