// Applies a small edit to a rewritten text without parsing it again. Most keystrokes are inside a handler, where
// they change no notation. The result is a guess, which the next parse replaces.
import type { Span } from "../../../notation/code";
import { RewrittenText, type Piece, type TextEdit } from "../../../rewrite/edits";

/** Text that can neither be a notation nor open or close anything. */
const PLAIN = /^[\p{ID_Continue}$ .,:+\-*!?]*$/u;
const IMPORT = /\b(?:import|from|require)\b/;

/** Gives nothing unless the texts differ only by plain text, well inside what the user wrote. */
export function patch(before: RewrittenText, source: string): RewrittenText | undefined {
  const old = before.source;
  const { pos, end } = changedSpan(old, source);
  const shift = source.length - old.length;
  if (!PLAIN.test(old.slice(pos, end)) || !PLAIN.test(source.slice(pos, end + shift))) return undefined;
  const kept = before.segments.find(
    ({ kind, origin }) => kind === "source" && origin.pos <= pos && end <= origin.end,
  );
  // Brackets on both sides suggest that the edit does not move the ends of an operand.
  if (
    !kept ||
    !/[({[;]/.test(old.slice(kept.origin.pos, pos)) ||
    !/[)}\];]/.test(old.slice(end, kept.origin.end))
  )
    return undefined;
  if (IMPORT.test(source.slice(source.lastIndexOf("\n", pos) + 1, end + shift))) return undefined;

  const move = (position: number): number => (position > pos ? position + shift : position);
  const edits: TextEdit[] = [];
  let pieces: Piece[] = [];
  let copied = 0;
  const replaceUpTo = (position: number): void => {
    if (pieces.length > 0 || position > copied)
      edits.push({ pos: move(copied), end: move(position), pieces });
    pieces = [];
  };
  for (const { pos: start, end: stop, origin, kind } of before.segments) {
    if (kind === "source") {
      replaceUpTo(origin.pos);
      copied = origin.end;
    } else {
      const moved = { pos: move(origin.pos), end: move(origin.end) };
      pieces.push({ text: before.text.slice(start, stop), origin: moved, isCopy: kind === "copy" });
    }
  }
  replaceUpTo(old.length);
  return new RewrittenText(source, edits);
}

/** The part of `old` outside of which `text` is the same. */
function changedSpan(old: string, text: string): Span {
  const shorter = Math.min(old.length, text.length);
  let [head, tail] = [0, 0];
  while (head < shorter && old.charCodeAt(head) === text.charCodeAt(head)) head++;
  while (
    head + tail < shorter &&
    old.charCodeAt(old.length - 1 - tail) === text.charCodeAt(text.length - 1 - tail)
  )
    tail++;
  return { pos: head, end: old.length - tail };
}
