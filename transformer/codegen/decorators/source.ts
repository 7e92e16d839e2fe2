// Determines which part of the request supplies a parameter of a decorated method, and how it is parsed.
import { filterValues, isFilter, type InputSource } from "../../analyze/recognize";
import type * as Ast from "../../compiler/ast";
import type { Type, TypeReference } from "../../compiler/checker";
import type { TypeContext } from "../../compiler/program";
import {
  INT_MARKER,
  isVoidLike,
  extendsGlobalClass,
  primitiveIn,
  unionMembers,
} from "../../schema/type-queries";
import { resolveLeaves } from "../../schema/resolve-syntax";
import { hasConstraintTag, syntaxOf, type TypeSyntax } from "../../schema/type-syntax";
import type { GeneratedFunction } from "../generated-functions";
import { validatorFor } from "../validator/validator";
import { expandAll, readAnnotation, type Annotation } from "./annotation";
import { DecoratorError, spanOf, type Reference, type ParameterSource } from "./model";
import { referenceTo } from "./reference";

const INPUTS: Partial<Record<string, InputSource>> = {
  json: "json",
  form: "fields",
  query: "fields",
};

/** A parameter that has a type annotation. */
interface TypedParameter {
  readonly context: TypeContext;
  readonly parameter: Ast.ParameterDeclaration;
  readonly node: Ast.TypeNode;
  readonly type: Type;
}

/** `pathName` is the name of the matching placeholder, if one of the class's own paths has one. */
export function sourceOf(
  context: TypeContext,
  parameter: Ast.ParameterDeclaration,
  pathName?: string,
): ParameterSource {
  const { ts, checker } = context;
  const { name, type: node } = parameter;
  const shown = ts.isIdentifier(name) ? `The parameter '${name.text}'` : "This destructured parameter";
  if (parameter.dotDotDotToken) {
    throw new DecoratorError(
      spanOf(parameter),
      "A route cannot fill a rest parameter. Declare each one by itself.",
    );
  }
  if (!node) {
    const example = pathName === undefined ? "Json<T> or Query<T>" : "string or Int";
    throw new DecoratorError(
      spanOf(name),
      `${shown} is read by its written type, but has none. Add one, such as ${example}.`,
    );
  }
  const subject = { context, parameter, node, type: checker.getTypeFromTypeNode(node) };
  const annotation = readAnnotation(context, syntaxOf(node), node);
  const isFiltered = annotation.kind === "marked" && annotation.from === "filter";
  // A filter may extract `undefined` as an ordinary value, so that does not make the parameter optional.
  const mayBeAbsent =
    !isFiltered && unionMembers(context, subject.type).some((each) => isVoidLike(context, each));
  const optional =
    Boolean(parameter.questionToken ?? parameter.initializer) || annotation.optional || mayBeAbsent;
  const source = read(subject, annotation, pathName);
  if (source) return { ...source, optional: optional || undefined };

  const inPath = ts.isIdentifier(name)
    ? `Add {${name.text}} to the path; or write Path<${node.getText()}> if it is in the prefix of an outer router; or give`
    : "A path parameter needs a name. Otherwise give";
  throw new DecoratorError(
    spanOf(name),
    `${shown} has no source in the request. ${inPath} it a type such as Json<T>, Query<T>, Header<"name">, ` +
      "From<typeof filter> or a class with a static fromRequest filter.",
    checker.isErrorType(subject.type),
  );
}

function read(
  subject: TypedParameter,
  annotation: Annotation,
  pathName: string | undefined,
): ParameterSource | undefined {
  const { context, parameter, node } = subject;
  const { ts, checker } = context;
  if (annotation.kind === "extractor") return fromExtractor(subject, annotation.name, annotation.filter);
  if (annotation.kind === "plain" || annotation.from === "path") {
    const own =
      annotation.kind === "marked" && ts.isIdentifier(parameter.name) ? parameter.name.text : undefined;
    const name = pathName ?? own;
    return name === undefined ? undefined : { from: "path", name, type: parserOf(subject) };
  }

  const { from, value, detail } = annotation;
  const given = detail && expandAll(context, detail);
  if (from === "filter") {
    // Only a plain `typeof name` works: type arguments and import() have no run-time name.
    if (given && ts.isTypeQueryNode(given) && !given.typeArguments) {
      return { from, filter: referenceTo(context, given.exprName, parameter) };
    }
    const message =
      "From needs the filter itself at run time, but was given only a type. Put the filter in a constant " +
      "or a field, and write From<typeof filter> or From<typeof this.filter>.";
    throw new DecoratorError(spanOf(node), message);
  }
  if (from === "header" || from === "cookie") {
    const name = given && checker.getTypeFromTypeNode(given);
    if (name?.isStringLiteral()) return { from, name: name.value, type: parserOf(subject) };
    throw new DecoratorError(
      spanOf(node),
      `The name of a ${from} must be one string literal, such as "x-name".`,
    );
  }
  if (from === "ws") return { from, filter: factoryReference(from) };
  if (from === "multipart") {
    const filter = factoryReference(from);
    return value && isParts(subject, value)
      ? { from: "parts", filter }
      : { from, filter, type: validatorOf(subject, from) };
  }
  const input = INPUTS[from];
  return input ? { from, type: validatorOf(subject, input) } : { from };
}

/**
 * Refers to `ws` or `multipart`. The decorators module does not import them, as most programs need neither.
 */
function factoryReference(name: "ws" | "multipart"): Reference {
  return { root: "module", specifier: `weft-http/${name}`, properties: [name] };
}

function isParts({ context, node }: TypedParameter, value: TypeSyntax): boolean {
  const inner = readAnnotation(context, value, node);
  return inner.kind === "marked" && inner.from === "parts";
}

function fromExtractor(
  { context, parameter, node, type }: TypedParameter,
  name: Ast.EntityName,
  filter: Type,
): ParameterSource {
  const { ts, checker } = context;
  const fits = (values: Type): boolean => {
    const [only, ...more] = checker.isTupleType(values)
      ? checker.getTypeArguments(values as TypeReference)
      : [];
    return only !== undefined && more.length === 0 && checker.isTypeAssignableTo(only, type);
  };
  if (isFilter(ts, checker, filter) !== "always" || !filterValues(ts, checker, filter).every(fits)) {
    const text = name.getText();
    const message =
      `${text}.fromRequest has type '${checker.typeToString(filter)}', but must be a Filter<[${text}]>. ` +
      `Write, for example, static fromRequest = header("name").map((text) => new ${text}(text)).`;
    throw new DecoratorError(spanOf(node), message, checker.isErrorType(filter));
  }
  const reference = referenceTo(context, name, parameter);
  return { from: "filter", filter: { ...reference, properties: [...reference.properties, "fromRequest"] } };
}

function validatorOf({ context, parameter, node }: TypedParameter, input: InputSource): GeneratedFunction {
  const { code, error } = validatorFor(context, node, input, parameter);
  if (error !== undefined) throw new DecoratorError(spanOf(node), error);
  return code;
}

/** Returns the parser for a single string: the built-in one for exactly this type, or else a validator. */
function parserOf(subject: TypedParameter): string | GeneratedFunction {
  const { context, parameter, node, type } = subject;
  const { ts, checker } = context;
  const members = unionMembers(context, type).filter((each) => !isVoidLike(context, each));
  if (!members.every((each) => primitiveIn(context, each) ?? extendsGlobalClass(context, each, "Date"))) {
    const message =
      `One piece of text cannot be parsed as '${checker.typeToString(type)}'. ` +
      "Use string, number, Int, boolean, bigint, Date, an enum or a union of literals.";
    throw new DecoratorError(spanOf(node), message, checker.isErrorType(type));
  }
  const leaves = resolveLeaves(context, syntaxOf(node, parameter));
  if (leaves.some(({ docNodes }) => docNodes.some((docNode) => hasConstraintTag(context, docNode))))
    return validatorOf(subject, "value");

  const { TypeFlags } = ts;
  if (members.length === 2 && members.every(({ flags }) => flags & TypeFlags.BooleanLiteral))
    return "boolean";
  const only = members.length === 1 ? members[0] : undefined;
  const flags = (only && primitiveIn(context, only)?.flags) ?? 0;
  if (flags & TypeFlags.String) return "string";
  if (flags & TypeFlags.BigInt) return "bigint";
  if (flags & TypeFlags.Number) return only?.getProperty(INT_MARKER) ? "int" : "number";
  return validatorOf(subject, "value");
}
