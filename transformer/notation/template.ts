// The cursor and the error handling that the `route` and `chain` parsers share.
import type { NotationError, Span } from "./code";

/** A tagged template, described by positions in its file. */
export interface Template<N extends Span> {
  /** The text of the whole file. */
  readonly source: string;
  /** Between the backticks. */
  readonly body: Span;
  readonly holes: readonly Hole<N>[];
}

/** `${node}`. The span includes the `${` and the `}`. */
export interface Hole<N extends Span> extends Span {
  readonly node: N;
}

/**
 * Not an `Error`: every grammar is tried on every template, most attempts fail, and stack traces are costly.
 */
class ParseFailure {
  constructor(readonly mistake: NotationError) {}
}

/**
 * A cursor over a template. It reads the source text instead of the cooked strings, so positions are exact
 * with any line endings.
 */
export class TemplateReader<N extends Span> {
  pos: number;
  private nextHole = 0;

  constructor(private readonly template: Template<N>) {
    this.pos = template.body.pos;
  }

  get atEnd(): boolean {
    return this.pos === this.template.body.end;
  }

  /** The text from here to the next hole, or to the end. */
  get ahead(): string {
    const { source, holes, body } = this.template;
    return source.slice(this.pos, holes[this.nextHole]?.pos ?? body.end);
  }

  /**
   * Consumes and returns the match of `pattern`, which must start with `^`. Returns "" if there is no match.
   */
  take(pattern: RegExp): string {
    const text = pattern.exec(this.ahead)?.[0] ?? "";
    this.pos += text.length;
    return text;
  }

  takeHole(): Hole<N> | undefined {
    const hole = this.template.holes[this.nextHole];
    if (hole?.pos !== this.pos) return undefined;
    this.nextHole += 1;
    this.pos = hole.end;
    return hole;
  }

  /** Aborts the parse with an error, located by default at the next character. */
  fail(message: string, pos = this.pos, length = 1): never {
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- `parse` catches it
    throw new ParseFailure({ span: { pos, end: pos + length }, message });
  }
}

/** Runs a grammar over a template. Returns its result or its first error. */
export function parse<N extends Span, T>(
  template: Template<N>,
  grammar: (reader: TemplateReader<N>) => T,
): { value: T } | { mistake: NotationError } {
  try {
    return { value: grammar(new TemplateReader(template)) };
  } catch (error) {
    if (error instanceof ParseFailure) return { mistake: error.mistake };
    throw error;
  }
}
