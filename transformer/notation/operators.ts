// Lowers `&`, `|`, `&=` and `|=` to calls of `and` and `or`.
import { userExpression, type Assignment, type Call, type Code, type Span } from "./code";

export type Method = "and" | "or";

/** One operand of a chain, with the span of the operator before it. */
export interface Link<N extends Span> {
  readonly operatorSpan: Span;
  readonly code: Code<N>;
}

/**
 * The maximum number of operands in one left-nested run of calls. The compiler recurses once per call and
 * overflows its stack after a few hundred, so a longer chain is grouped into a run of runs.
 */
const MAX_RUN_LENGTH = 16;

/** Lowers `a | b | c` to `a.or(b).or(c)`. `operators` has one element fewer than `operands`. */
export function lowerOperators<N extends Span>(
  method: Method,
  operands: readonly N[],
  operators: readonly Span[],
): Call<N> {
  const links = operands.map((node, index) => ({
    operatorSpan: operators[index - 1] ?? node,
    code: userExpression(node),
  }));
  return join(method, links, { infix: true }) as Call<N>;
}

/** Lowers `a |= b` to `a = a.or(b)`. */
export function lowerAssignment<N extends Span>(
  method: Method,
  target: N,
  operator: Span,
  operand: N,
): Assignment<N> {
  const receiver: Code<N> = { kind: "repeated", node: target, span: target };
  const span = { pos: target.pos, end: operand.end };
  const value: Call<N> = {
    kind: "call",
    receiver,
    method,
    at: operator,
    args: [userExpression(operand)],
    span,
  };
  return { kind: "assignment", target, value };
}

/** Joins one or more links in order. Grouping them is safe because `and` and `or` are associative. */
export function join<N extends Span>(
  method: Method,
  links: readonly Link<N>[],
  style: Pick<Call<N>, "infix"> = {},
): Code<N> {
  const pair = (left: Link<N>, right: Link<N>): Link<N> => ({
    operatorSpan: left.operatorSpan,
    code: {
      kind: "call",
      receiver: left.code,
      method,
      at: right.operatorSpan,
      args: [right.code],
      span: { pos: left.code.span.pos, end: right.code.span.end },
      ...style,
    },
  });
  if (links.length <= MAX_RUN_LENGTH) return links.reduce(pair).code;

  const runs: Link<N>[] = [];
  for (let start = 0; start < links.length; start += MAX_RUN_LENGTH) {
    runs.push(links.slice(start, start + MAX_RUN_LENGTH).reduce(pair));
  }
  return join(method, runs, style);
}
