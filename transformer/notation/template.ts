import type { NotationError, Span } from "./code";

/** A tagged template, by its place in a file. */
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

/** No `Error`: each template is read by every grammar, most of them fail, and a stack trace would cost more. */
class ParseFailure {
  constructor(readonly mistake: NotationError) {}
}

/**
 * A cursor over a template. It reads the file's own text, not the template's cooked strings, so every
 * position is exact whatever the line endings are.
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

  /** Steps over what `pattern`, which starts with `^`, matches here. Gives "" where it does not. */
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

  /** Ends the parse with a mistake, by default at the next character. */
  fail(message: string, pos = this.pos, length = 1): never {
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- `parse` catches it
    throw new ParseFailure({ span: { pos, end: pos + length }, message });
  }
}

/** Runs a grammar over a template, up to its first mistake. */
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
