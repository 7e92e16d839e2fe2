// Checks the parameters of a decorated method against the placeholders in its path, and against each other.
import type * as Ast from "../../compiler/ast";
import type { TypeContext } from "../../compiler/program";
import { attempt, DecoratorError, spanOf, type ParameterSource } from "./model";
import type { LocatedPlaceholder } from "./path";
import { sourceOf } from "./source";

const BODIES = ["json", "form", "rawBody", "multipart", "parts"];

/** For a parser named in a path, the parameter types that it can fill, each identified by its own parser. */
const COMPATIBLE_PARSERS: Partial<Record<string, readonly string[]>> = {
  int: ["int", "number"],
  uuid: ["string"],
};

export interface Route {
  readonly method: string;
  readonly own: readonly LocatedPlaceholder[];
  /** The placeholders in the class's `@Router` prefix. */
  readonly prefix: readonly LocatedPlaceholder[];
  /** The placeholders in all of the method's decorators. */
  readonly siblings: readonly LocatedPlaceholder[];
}

export function readParameters(
  context: TypeContext,
  declaration: Ast.MethodDeclaration,
  { method, own, prefix, siblings }: Route,
  errors: DecoratorError[],
): ParameterSource[] {
  const { ts } = context;
  const nameOf = ({ name }: Ast.ParameterDeclaration): string => (ts.isIdentifier(name) ? name.text : "");
  const parameters = declaration.parameters.filter((parameter) => nameOf(parameter) !== "this");
  const known = [...own, ...prefix];
  const taken = new Set<string | undefined>();
  let body: Ast.ParameterDeclaration | undefined;

  /** A parameter named `_id` also matches `{id}`, for a method that does not use the value. */
  function takes(parameter: Ast.ParameterDeclaration, { name }: LocatedPlaceholder): boolean {
    const wanted = parameters.some((each) => nameOf(each) === name) ? name : `_${name}`;
    return nameOf(parameter) === wanted;
  }

  function read(parameter: Ast.ParameterDeclaration): ParameterSource {
    const placeholder = [...known, ...siblings].find((each) => takes(parameter, each));
    taken.add(placeholder?.name);
    const source = sourceOf(context, parameter, placeholder?.name);
    if (source.from !== "path") taken.delete(placeholder?.name);
    const problem =
      placeholder && source.from === "path"
        ? placeholderMismatch(source, placeholder)
        : sourceConflict(source);
    if (problem) throw new DecoratorError(spanOf(parameter), problem);
    if (BODIES.includes(source.from)) body = parameter;
    return source;
  }

  function placeholderMismatch(
    { type, optional }: ParameterSource,
    placeholder: LocatedPlaceholder,
  ): string | undefined {
    const { name, parser, rest } = placeholder;
    if (!known.includes(placeholder)) {
      return optional
        ? undefined
        : `Only some paths of this method have {${name}}. Make the parameter optional.`;
    }
    if (rest && type !== "string") return `{*${name}} is any text, so its parameter must be a plain string.`;
    if (!parser || (COMPATIBLE_PARSERS[parser] ?? [parser]).some((each) => each === type)) return undefined;
    return (
      `This is not the type that {${name}:${parser}} gives. ` +
      `Change the type, or write {${name}} to parse by the type.`
    );
  }

  function sourceConflict({ from }: ParameterSource): string | undefined {
    if (from === "ws" && method !== "GET") return `A WebSocket opens with GET, not ${method}. Use @Get.`;
    if (!body || !BODIES.includes(from)) return undefined;
    return `A request has one body, and '${body.name.getText()}' takes it already. Remove one of the two parameters.`;
  }

  const sources = parameters.flatMap((parameter) => attempt(errors, () => read(parameter)) ?? []);
  for (const { name, span } of own) {
    if (prefix.some((each) => each.name === name)) {
      errors.push(new DecoratorError(span, `The router's prefix has {${name}} too. Rename one of them.`));
    } else if (!taken.has(name)) {
      const advice = name.includes("-")
        ? "Give it a name that a parameter can have."
        : `Add one, such as '${name}: string', or '_${name}: string' if it is not used.`;
      errors.push(
        new DecoratorError(
          span,
          `The path has {${name}}, but no parameter of the method takes it. ${advice}`,
        ),
      );
    }
  }
  return sources;
}
