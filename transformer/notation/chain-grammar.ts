// Parses a `chain` template. The grammar:
// group   = tight (("&" | "+") tight | ";" step*)*
// tight   = operand step*
// step    = ("*" | "|") operand | ("->" | "->m" | "->e" | "->r") hole | "<-" name "(" holes ")" | "=>" "[" arms "]"
// operand = hole | "(" group ")" | "{" group "}"
import type { Span } from "./code";
import type { Hole, TemplateReader } from "./template";

/** An operand and the steps applied to it, left to right. Precedence is represented by nesting. */
export interface Chain<N extends Span> {
  readonly first: Hole<N> | Chain<N>;
  readonly steps: readonly ChainStep<N>[];
  /** The end position, including any closing bracket. */
  readonly end: number;
}

/** `operator` is the span of the token that selects the method. `end` is the step's end position. */
export type ChainStep<N extends Span> = { readonly operator: Span; readonly end: number } & (
  | { readonly kind: "join"; readonly method: "and" | "or"; readonly operand: Chain<N> }
  | { readonly kind: "call"; readonly method: string; readonly holes: readonly Hole<N>[] }
  | { readonly kind: "branch"; readonly arms: readonly Arm<N>[] }
);

export interface Arm<N extends Span> {
  /** The `[` or `,` before the arm. */
  readonly opener: Span;
  readonly chain: Chain<N>;
}

const ARROWS = new Map([
  ["->", "andThen"],
  ["->m", "map"],
  ["->e", "orElse"],
  ["->r", "recover"],
]);
export const METHODS = ["with", "doc", "fallback", "optional", "unify", "untupleOne", "boxed", "branch"];
const OPERATOR_METHODS = ["and", "or", ...ARROWS.values()];
const CLOSERS = new Map([
  ["(", ")"],
  ["{", "}"],
]);

/** Limits nesting, because both this parser and the compiler recurse once per level. */
const MAX_DEPTH = 64;

export function readChain<N extends Span>(reader: TemplateReader<N>): Chain<N> {
  const chain = readGroup(reader, 0);
  if (!reader.atEnd) expected(reader, "an operator or the end of the template");
  return chain;
}

/** Skips white space and line comments. */
function skip<N extends Span>(reader: TemplateReader<N>): void {
  for (reader.take(/^\s+/); reader.take(/^\/\/.*/); reader.take(/^\s+/)) {
    if (reader.ahead === "" && !reader.atEnd) {
      reader.fail(
        "A hole cannot stand in a comment, since JavaScript still reads it as code. Remove it.",
        reader.pos,
        2,
      );
    }
  }
}

/** Consumes the next token if `pattern` matches it. */
function token<N extends Span>(
  reader: TemplateReader<N>,
  pattern: RegExp,
): (Span & { text: string }) | undefined {
  skip(reader);
  const { pos } = reader;
  const text = reader.take(pattern);
  return text ? { text, pos, end: reader.pos } : undefined;
}

function expected<N extends Span>(reader: TemplateReader<N>, what: string, advice = ""): never {
  const [next] = /^(?:[\w$]+|[^])/u.exec(reader.ahead) ?? [];
  const found = next ? `'${next}'` : reader.atEnd ? "the end of the template" : "a hole";
  return reader.fail(
    `Expected ${what}, but found ${found}.${advice && ` ${advice}`}`,
    reader.pos,
    next?.length ?? 1,
  );
}

function readGroup<N extends Span>(reader: TemplateReader<N>, depth: number): Chain<N> {
  const first = readOperand(reader, depth);
  const steps = readSteps(reader, depth);
  for (let next = token(reader, /^[&+;]/); next; next = token(reader, /^[&+;]/)) {
    if (next.text === ";") {
      for (const step of readSteps(reader, depth)) steps.push(step);
    } else {
      const operand = readTight(reader, depth);
      const method = next.text === "&" ? "and" : "or";
      steps.push({ kind: "join", method, operator: next, operand, end: operand.end });
    }
  }
  return { first, steps, end: (steps.at(-1) ?? first).end };
}

function readTight<N extends Span>(reader: TemplateReader<N>, depth: number): Chain<N> {
  const first = readOperand(reader, depth);
  const steps = readSteps(reader, depth);
  return { first, steps, end: (steps.at(-1) ?? first).end };
}

function readOperand<N extends Span>(reader: TemplateReader<N>, depth: number): Hole<N> | Chain<N> {
  skip(reader);
  if (depth > MAX_DEPTH) reader.fail(`Groups nest more than ${MAX_DEPTH} deep. Move a part into a constant.`);
  const hole = reader.takeHole();
  if (hole) return hole;
  const opener = token(reader, /^[({]/);
  if (!opener) return expected(reader, "a filter in a hole, as in ${filter}, or a group");
  const group = readGroup(reader, depth + 1);
  const closer = CLOSERS.get(opener.text)!;
  if (!reader.ahead.startsWith(closer)) expected(reader, `an operator or '${closer}'`);
  return { ...group, end: ++reader.pos };
}

function readSteps<N extends Span>(reader: TemplateReader<N>, depth: number): ChainStep<N>[] {
  const steps: ChainStep<N>[] = [];
  const pattern = /^(?:[*|]|->\w*|<-|=>)/;
  for (let operator = token(reader, pattern); operator; operator = token(reader, pattern)) {
    if (operator.text === "<-") steps.push(readMethod(reader, operator));
    else if (operator.text === "=>") steps.push(readArms(reader, operator, depth));
    else if (operator.text.startsWith("->")) steps.push(readArrow(reader, operator));
    else {
      const first = readOperand(reader, depth);
      const method = operator.text === "*" ? "and" : "or";
      steps.push({
        kind: "join",
        method,
        operator,
        operand: { first, steps: [], end: first.end },
        end: first.end,
      });
    }
  }
  return steps;
}

function readArrow<N extends Span>(
  reader: TemplateReader<N>,
  operator: Span & { text: string },
): ChainStep<N> {
  const { text, pos } = operator;
  const method = ARROWS.get(text);
  if (!method) {
    const known = [...ARROWS].map(([arrow, name]) => `'${arrow}' (${name})`).join(", ");
    return reader.fail(`Unknown arrow '${text}'. Expected one of ${known}.`, pos, text.length);
  }
  skip(reader);
  const hole =
    reader.takeHole() ?? expected(reader, `a function in a hole after '${text}', as in \${handler}`);
  return { kind: "call", method, operator, holes: [hole], end: hole.end };
}

function readMethod<N extends Span>(reader: TemplateReader<N>, operator: Span): ChainStep<N> {
  const name = token(reader, /^\w+/) ?? expected(reader, "the name of a method after '<-', as in <- unify()");
  if (!METHODS.includes(name.text) && !OPERATOR_METHODS.includes(name.text)) {
    reader.fail(
      `Unknown method '${name.text}'. Expected one of ${METHODS.join(", ")}.`,
      name.pos,
      name.text.length,
    );
  }
  if (!token(reader, /^\(/)) expected(reader, `'(' after '${name.text}'`);
  const holes: Hole<N>[] = [];
  while (!token(reader, /^\)/)) {
    holes.push(reader.takeHole() ?? expected(reader, "an argument in a hole, or ')'"));
    if (!token(reader, /^,/) && !reader.ahead.startsWith(")")) expected(reader, "',' or ')'");
  }
  return { kind: "call", method: name.text, operator, holes, end: reader.pos };
}

function readArms<N extends Span>(reader: TemplateReader<N>, operator: Span, depth: number): ChainStep<N> {
  const arms: Arm<N>[] = [];
  let opener = token(reader, /^\[/) ?? expected(reader, "'[' and the arms after '=>'");
  for (;;) {
    arms.push({ opener, chain: readTight(reader, depth + 1) });
    const comma = token(reader, /^,/);
    if (token(reader, /^\]/)) return { kind: "branch", operator, arms, end: reader.pos };
    const advice = /^[&+;]/.test(reader.ahead) ? "Inside an arm, '&', '+' and ';' need parentheses." : "";
    opener = comma ?? expected(reader, "an operator, ',' or ']'", advice);
  }
}
