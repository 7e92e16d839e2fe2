// Converts between offsets and lines. Both count from 0, and a character is a UTF-16 code unit.
import { indexOfFirst } from "./binary-search";

export const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/g;

export interface Position {
  readonly line: number;
  readonly character: number;
}

export class Lines {
  private readonly starts: readonly number[];

  constructor(private readonly text: string) {
    this.starts = [0, ...Array.from(text.matchAll(LINE_BREAK), (match) => match.index + match[0].length)];
  }

  offsetAt(line: number, character: number): number {
    return (this.starts[line] ?? this.text.length) + character;
  }

  positionAt(offset: number): Position {
    const line = indexOfFirst(this.starts, (start) => start > offset) - 1;
    return { line, character: offset - this.offsetAt(line, 0) };
  }

  /** Returns the text of a line, including its line break. */
  textOf(line: number): string {
    return this.text.slice(this.offsetAt(line, 0), this.starts[line + 1]);
  }
}
