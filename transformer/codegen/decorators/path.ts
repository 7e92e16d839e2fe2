// Parses a decorator's path with the grammar of route templates.
import type * as Ast from "../../compiler/ast";
import type { TypeContext } from "../../compiler/program";
import type { Span } from "../../notation/code";
import { readRoute } from "../../notation/route-grammar";
import { parse } from "../../notation/template";
import { DecoratorError, spanOf, type Placeholder } from "./model";

export interface LocatedPlaceholder extends Placeholder {
  /** The position of the placeholder's name. */
  readonly span: Span;
}

/** Rewrites the grammar's advice about holes and operators, which a decorator's path does not have. */
const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/, or put your own in a hole: .*/, ", or leave it out to parse by the parameter's type."],
  [/ To match (?:it literally|a part of a segment), .*/, ""],
  [/ or a hole/, ""],
  [/, \{id:int\} or .*/, "."],
  [/add query\(\.\.\.\) with '&'/, "add a Query<T> parameter"],
  [/Write two routes and join them with '\|'/, "Give the method a decorator for each path"],
  [/, \{\*rest\} for the remainder, or '\.\.' for a prefix/, ", or {*rest} for the remainder"],
  [/, or end the route with .*/, "."],
];

export function readPath(
  { ts, checker }: TypeContext,
  call: Ast.CallExpression,
  isPrefix: boolean,
): (string | LocatedPlaceholder)[] {
  const [argument] = call.arguments;
  if (!argument) return [];
  const isWritten = ts.isStringLiteralLike(argument);
  const type = checker.getTypeAtLocation(argument);
  const constant = type.isStringLiteral() ? type.value : undefined;
  const text = isWritten ? argument.getText().slice(1, -1) : constant;
  if (text === undefined) {
    throw new DecoratorError(
      spanOf(argument),
      `The path is read at compile time, but this has type '${checker.typeToString(type)}'. ` +
        "Write a string literal, or name a constant that is one.",
    );
  }
  const start = argument.getStart() + 1;
  const at = (pos: number, end: number): Span =>
    isWritten ? { pos: start + pos, end: start + end } : spanOf(argument);

  if (!text.startsWith("/")) {
    throw new DecoratorError(at(0, 1), `Expected a path that starts with '/'. Write "/${text}".`);
  }
  const dots = text.search(/(?<=\/)\.\.(?=\/|$)/);
  if (dots >= 0) {
    const advice = isPrefix ? "This is a prefix already: remove it." : "Write {*rest} for the remainder.";
    throw new DecoratorError(at(dots, dots + 2), `A decorator's path takes no '..'. ${advice}`);
  }
  const result = parse({ source: text, body: { pos: 0, end: text.length }, holes: [] }, readRoute);
  if ("mistake" in result) {
    const { span, message } = result.mistake;
    const reworded = ADVICE.reduce((said, [old, instead]) => said.replace(old, instead), message);
    throw new DecoratorError(at(span.pos, span.end), reworded);
  }

  return result.value.flatMap(({ helper, strings, end }): (string | LocatedPlaceholder)[] => {
    const name = strings.at(-1);
    if (name === undefined) return [];
    if (helper === "path") return [name];
    const pos = text.lastIndexOf("{", end - 1) + (helper === "tail" ? "{*" : "{").length;
    const span = at(pos, pos + name.length);
    if (helper === "param") {
      return [{ name, span, parser: text[pos + name.length] === ":" ? strings[0] : undefined }];
    }
    if (!isPrefix) return [{ name, span, rest: true }];
    throw new DecoratorError(
      span,
      `{*${name}} would leave nothing for the routes after this prefix. Remove it.`,
    );
  });
}
