// The small tree of method calls that every notation is lowered to. This folder does not depend on a
// compiler: the user's own code appears only as an opaque node `N` with a source position.

/** A range of a file's text. As in the compiler, `pos` may include leading white space and comments. */
export interface Span {
  readonly pos: number;
  readonly end: number;
}

export type Code<N extends Span> = UserExpression<N> | Repeated<N> | Text | Name | Call<N> | Lambda<N>;

/** An expression from the user's source. Each appears once in a tree. */
export interface UserExpression<N extends Span> {
  readonly kind: "written";
  readonly node: N;
  readonly span: Span;
}

/** An additional use of an expression that appears as a `UserExpression` elsewhere in the same tree. */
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

/** A reference to the parameter of an enclosing `Lambda`. */
export interface Name {
  readonly kind: "name";
  readonly text: string;
  readonly span: Span;
}

/** `(parameter) => body` */
export interface Lambda<N extends Span> {
  readonly kind: "function";
  readonly parameter: string;
  /** The source range given to the parameter and the arrow. */
  readonly at: Span;
  readonly body: Code<N>;
  readonly span: Span;
}

/** `receiver.method(...args)` */
export interface Call<N extends Span> {
  readonly kind: "call";
  readonly receiver: Code<N>;
  readonly method: string;
  /** The source range given to the method name. Errors about the call, and stack frames, point here. */
  readonly at: Span;
  readonly args: readonly Code<N>[];
  readonly span: Span;
  /** Set if `at` is an operator between two operands, whose comments and line breaks must be preserved. */
  readonly infix?: true;
  /** Set if the call exists only for type checking. It is emitted as its single argument. */
  readonly checkOnly?: true;
  /** A shorter expression with the same type and source range, which is type-checked in place of this one. */
  readonly abridged?: Call<N>;
}

/** `target = value`, where `value` repeats `target`. The parts of `target` are evaluated once. */
export interface Assignment<N extends Span> {
  readonly kind: "assignment";
  readonly target: N;
  readonly value: Call<N>;
}

/** The code that replaces one use of a notation. */
export type Lowering<N extends Span> = Call<N> | Assignment<N>;

/** `route` and `chain` are template tags. */
export type Notation = "operator" | "route" | "chain";

/** A syntax error in a notation. The message says what was found and what to write instead. */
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
