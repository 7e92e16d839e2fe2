// Finds the `content-type` headers that a handler sets on its replies. A reply's type does not record them.
import type * as Ast from "../../compiler/ast";
import type { Type } from "../../compiler/checker";
import type { TypeContext } from "../../compiler/program";
import { calleeName } from "../../scan/expressions";
import { unionMembers } from "../../schema/type-queries";
import { bodyOf, calledFunction, nodesIn, resolveConstant } from "./references";

export const REPLY_MARKER = "~weft/reply";
export const ANY_MEDIA = "*/*";

/** Stands for headers that cannot be read from the source, such as those of a fetched response. */
export const UNKNOWN_HEADERS = "unknown headers";

/** A media type without parameters, `UNKNOWN_HEADERS`, or `undefined` if no `content-type` is set. */
export type ContentType = string | undefined;

/** One way for an expression to produce a reply. */
export interface ReplyOrigin {
  readonly type: Type;
  readonly contentType: ContentType;
}

const BUILDERS = ["json", "text", "html", "bytes", "stream"];
const KEEP_CONTENT_TYPE = ["withStatus", "withCookie", "withoutCookie"];

/** Returns the origins of the replies that the function `declaration` returns. */
export function returnedReplies(
  context: TypeContext,
  declaration: Ast.Node,
  active: readonly Ast.Node[] = [],
): ReplyOrigin[] {
  const { ts } = context;
  const body = bodyOf(ts, declaration);
  if (!body) return [];
  const returned = ts.isBlock(body)
    ? nodesIn(ts, body).flatMap((node) => (ts.isReturnStatement(node) && node.expression) || [])
    : [body];
  return returned.flatMap((expression) => repliesOf(context, expression, active));
}

/** Returns the content types of the `origins` that fit `type`, one member of a union of replies. */
export function contentTypesOf(
  { checker }: TypeContext,
  type: Type,
  origins: readonly ReplyOrigin[],
): ContentType[] {
  if (origins.every(({ contentType }) => contentType === undefined)) return [undefined];
  const fitting = origins.filter((origin) => checker.isTypeAssignableTo(origin.type, type));
  // None fits if a type argument or `withStatus` changed the type on the way.
  return [...new Set((fitting.length > 0 ? fitting : origins).map(({ contentType }) => contentType))];
}

/** `active` holds the expressions and functions being followed, so that recursion ends. */
function repliesOf(
  context: TypeContext,
  expression: Ast.Expression,
  active: readonly Ast.Node[],
): ReplyOrigin[] {
  const { checker } = context;
  const awaited = checker.getAwaitedType(checker.getTypeAtLocation(expression));
  const types = awaited
    ? unionMembers(context, awaited).filter((each) => each.getProperty(REPLY_MARKER))
    : [];
  if (types.length === 0 || active.includes(expression)) return [];
  const node = resolveConstant(context, expression);
  const follow = (inner: Ast.Expression): ReplyOrigin[] => repliesOf(context, inner, [...active, expression]);
  const withEach = (contentTypes: (type: Type) => ContentType[]): ReplyOrigin[] =>
    types.flatMap((type) => contentTypes(type).map((contentType) => ({ type, contentType })));
  const from = (origins: ReplyOrigin[]): ReplyOrigin[] =>
    withEach((type) => contentTypesOf(context, type, origins));

  const { ts } = context;
  if (ts.isAwaitExpression(node)) return from(follow(node.expression));
  if (ts.isConditionalExpression(node)) return from([node.whenTrue, node.whenFalse].flatMap(follow));
  if (ts.isBinaryExpression(node)) return from([node.left, node.right].flatMap(follow));
  if (!ts.isCallExpression(node)) return from([]);
  const called = calledFunction(context, node);
  if (called)
    return active.includes(called) ? [] : from(returnedReplies(context, called, [...active, called]));

  const name = calleeName(ts, node) ?? "";
  const [first, second] = node.arguments;
  if (BUILDERS.includes(name)) return withEach(() => (second ? inOptions(context, second) : [undefined]));
  if (!ts.isPropertyAccessExpression(node.expression)) return from([]);
  let set: ContentType[] = [undefined];
  if (name === "withHeaders" && first) set = inHeaders(context, first);
  else if (name === "withHeader" && first && second) set = inHeader(context, first, second);
  else if (!KEEP_CONTENT_TYPE.includes(name)) return from([]);
  const earlier = follow(node.expression.expression);
  return withEach((type) => override(contentTypesOf(context, type, earlier), set));
}

/** Unknown headers are assumed to leave an explicit content type as it is. */
function override(earlier: readonly ContentType[], later: readonly ContentType[]): ContentType[] {
  return later.flatMap((next) =>
    next === undefined || next === UNKNOWN_HEADERS ? earlier.map((each) => each ?? next) : [next],
  );
}

/** Reads an options object such as `{ status, headers }`. */
function inOptions(context: TypeContext, options: Ast.Expression): ContentType[] {
  if (!context.checker.getTypeAtLocation(options).getNonNullableType().getProperty("headers"))
    return [undefined];
  return inObject(context, options, inOptions, (key, value) =>
    key === "headers" ? inHeaders(context, value) : [undefined],
  );
}

/** Reads headers written as an object, as pairs, or as `new Headers(...)`. */
function inHeaders(context: TypeContext, headers: Ast.Expression): ContentType[] {
  const { ts } = context;
  const node = resolveConstant(context, headers);
  // A `Headers` object in a variable may have been changed since it was made.
  if (ts.isNewExpression(headers) && headers.arguments?.[0]) return inHeaders(context, headers.arguments[0]);
  if (!ts.isArrayLiteralExpression(node)) {
    return inObject(context, node, inHeaders, (key, value) =>
      isContentType(key) ? mediaTypesOf(context, value) : [undefined],
    );
  }
  return node.elements
    .map((pair) => {
      const [name, value] = ts.isArrayLiteralExpression(pair) ? pair.elements : [];
      return name && value ? inHeader(context, name, value) : [UNKNOWN_HEADERS];
    })
    .reduce(override, [undefined]);
}

function inHeader(context: TypeContext, name: Ast.Expression, value: Ast.Expression): ContentType[] {
  return textsOf(context, name).flatMap((text) => {
    if (text === undefined) return [UNKNOWN_HEADERS];
    return isContentType(text) ? mediaTypesOf(context, value) : [undefined];
  });
}

/** Reads the properties of an object literal in order. `inSpread` reads an object that is spread into it. */
function inObject(
  context: TypeContext,
  object: Ast.Expression,
  inSpread: (context: TypeContext, object: Ast.Expression) => ContentType[],
  inProperty: (key: string, value: Ast.Expression) => ContentType[],
): ContentType[] {
  const { ts } = context;
  const node = resolveConstant(context, object);
  if (ts.isConditionalExpression(node))
    return [node.whenTrue, node.whenFalse].flatMap((each) => inSpread(context, each));
  if (!ts.isObjectLiteralExpression(node)) return [UNKNOWN_HEADERS];
  return node.properties
    .map((property): ContentType[] => {
      if (ts.isShorthandPropertyAssignment(property)) return inProperty(property.name.text, property.name);
      if (property.kind === ts.SyntaxKind.SpreadAssignment) return inSpread(context, property.expression);
      if (!ts.isPropertyAssignment(property)) return [UNKNOWN_HEADERS];
      const { name, initializer } = property;
      const keys =
        name.kind === ts.SyntaxKind.ComputedPropertyName ? textsOf(context, name.expression) : [name.text];
      return keys.flatMap((key) => (key === undefined ? [UNKNOWN_HEADERS] : inProperty(key, initializer)));
    })
    .reduce((earlier, later) => [...new Set(override(earlier, later))], [undefined]);
}

function isContentType(name: string): boolean {
  return name.toLowerCase() === "content-type";
}

function mediaTypesOf(context: TypeContext, value: Ast.Expression): string[] {
  const node = resolveConstant(context, value);
  const isParameterized = context.ts.isTemplateExpression(node) && node.head.text.includes(";");
  return (isParameterized ? [node.head.text] : textsOf(context, node)).map(
    (text) => /^\s*([\w.+-]+\/[\w.+-]+)\s*(?:;|$)/.exec(text ?? "")?.[1]?.toLowerCase() ?? ANY_MEDIA,
  );
}

/** Returns the strings that `value` may be, with `undefined` for one that is not a literal. */
function textsOf(context: TypeContext, value: Ast.Expression): (string | undefined)[] {
  const type = context.checker.getTypeAtLocation(resolveConstant(context, value));
  return unionMembers(context, type).map((each) => (each.isStringLiteral() ? each.value : undefined));
}
