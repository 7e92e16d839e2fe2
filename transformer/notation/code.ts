// The small tree of calls that every notation stands for. Nothing in this folder knows a compiler:
// the user's own code appears only as an opaque `N` with a place in the file.

/** A range of a file's text. As in the compiler, `pos` may lie before leading blanks and comments. */
export interface Span {
  readonly pos: number;
  readonly end: number;
}

export type Code<N extends Span> = UserExpression<N> | Repeated<N> | Text | Name | Call<N> | Lambda<N>;

/** An expression that the user wrote, used once. */
export interface UserExpression<N extends Span> {
  readonly kind: "written";
  readonly node: N;
  readonly span: Span;
}

/** A further mention of an expression that is also `Written` elsewhere in the same tree. */
export interface Repeated<N extends Span> {
  readonly kind: "repeated";
  readonly node: N;
  readonly span: Span;
}

/** A string literal. */
export interface Text {
  readonly kind: "text";
  readonly value: string;
  readonly span: Span;
}

/** The parameter of a `Lambda` around it. */
export interface Name {
  readonly kind: "name";
  readonly text: string;
  readonly span: Span;
}

/** `(parameter) => body` */
export interface Lambda<N extends Span> {
  readonly kind: "function";
  readonly parameter: string;
  /** The text that the parameter and the arrow lie on. */
  readonly at: Span;
  readonly body: Code<N>;
  readonly span: Span;
}

/** `receiver.method(...args)` */
export interface Call<N extends Span> {
  readonly kind: "call";
  readonly receiver: Code<N>;
  readonly method: string;
  /** The text that the method's name stands for. Errors about the call, and stack frames, point here. */
  readonly at: Span;
  readonly args: readonly Code<N>[];
  readonly span: Span;
  /** Set where `at` is an operator between two operands, with comments and line breaks to keep. */
  readonly infix?: true;
  /** Set where the call is there for the checker alone, and is printed as its one argument. */
  readonly checkOnly?: true;
  /** Fewer calls of the same type, on the same text, which the checker is given instead. */
  readonly abridged?: Call<N>;
}

/** `target = value`, where `value` repeats `target`. The parts of `target` are evaluated once. */
export interface Assignment<N extends Span> {
  readonly kind: "assignment";
  readonly target: N;
  readonly value: Call<N>;
}

/** What one use of a notation is replaced by. */
export type Lowering<N extends Span> = Call<N> | Assignment<N>;

/** `route` and `chain` name the tags of templates. */
export type Notation = "operator" | "route" | "chain";

/** A mistake in a notation. The message says what was found and what to write instead. */
export interface NotationError {
  readonly span: Span;
  readonly message: string;
}

export function userExpression<N extends Span>(node: N): UserExpression<N> {
  return { kind: "written", node, span: { pos: node.pos, end: node.end } };
}

/** Every call in `code`. */
export function callsIn<N extends Span>(code: Code<N>): Call<N>[] {
  const parts = [code];
  for (const part of parts) {
    if (part.kind === "function") parts.push(part.body);
    else if (part.kind === "call") parts.push(part.receiver, ...part.args);
  }
  return parts.filter((part) => part.kind === "call");
}
