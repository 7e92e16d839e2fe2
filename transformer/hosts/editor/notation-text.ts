// What an editor shows for operators and template text, on any compiler. It works from the text, because a
// half-typed template does not parse.
import { METHODS as FILTER_METHODS } from "../../notation/chain-grammar";
import type { Notation, Span } from "../../notation/code";
import { METHODS as HTTP_METHODS, PARSERS } from "../../notation/route-grammar";

/** Matches a comment, or captures an operator (TypeScript's or `chain`'s) that is lowered to a method call. */
const TOKEN = /\/\/.*|\/\*[^]*?\*\/|(->\w*|<-\s*\w+|=>|[&|]=?|[*+])/g;

/** The helpers of `route` that extract a value. Their last argument is its name. */
export const PARAMETER_HELPERS: readonly string[] = ["param", "tail"];

/** `after` matches the text from the tag or the last `${}` expression to the cursor, and captures the typed prefix. */
const KEYWORDS: Record<Notation, readonly { after: RegExp; names: readonly string[] }[]> = {
  operator: [],
  route: [
    { after: /^\s*`([A-Za-z]*)$/, names: HTTP_METHODS },
    { after: /\/\{[^/{}:*]+:(\w*)$/, names: PARSERS },
  ],
  chain: [{ after: /<-\s*(\w*)$/, names: FILTER_METHODS }],
};

/** The keywords that fit at `position`, and the word that they replace. `subexpressions` are the tag and holes. */
export function keywordsAt(
  text: string,
  position: number,
  notation: Notation,
  subexpressions: readonly Span[],
): { keywords: { name: string; sortText: string }[]; span: Span } | undefined {
  const before = text.slice(subexpressions.findLast(({ end }) => end <= position)?.end ?? position, position);
  for (const { after, names } of KEYWORDS[notation]) {
    const typed = after.exec(before)?.[1];
    if (typed === undefined) continue;
    const rest = /^\w*/.exec(text.slice(position))?.[0] ?? "";
    return {
      keywords: names.map((name, index) => ({ name, sortText: String(index).padStart(2, "0") })),
      span: { pos: position - typed.length, end: position + rest.length },
    };
  }
  return undefined;
}

/** The operator at `position`, if that is within `at`, the source range of a generated method name. */
export function operatorAt(text: string, position: number, at: Span): Span | undefined {
  if (position < at.pos || position >= at.end) return undefined;
  for (const { index, 1: operator = "" } of text.slice(at.pos, at.end).matchAll(TOKEN)) {
    const pos = at.pos + index;
    if (pos <= position && position < pos + operator.length) return { pos, end: pos + operator.length };
  }
  return undefined;
}

/** A route parameter's braces, if `position` is within them. `step` may include the literal segments around them. */
export function bracesAt(text: string, position: number, step: Span): Span | undefined {
  const pos = text.indexOf("{", step.pos);
  const end = text.lastIndexOf("}", step.end - 1) + 1;
  return pos <= position && position < end ? { pos, end } : undefined;
}

/** Whether the overload whose first parameter has this text is the one for a tagged template. */
export function takesTemplate(firstParameter: string | undefined): boolean {
  return firstParameter?.includes("TemplateStringsArray") === true;
}

export function methodLabel(name: string, result: string): string {
  return `(method) Filter.${name}(...): ${result}`;
}

export function parameterLabel(name: string, type: string): string {
  return `(parameter) ${name}: ${type}`;
}
