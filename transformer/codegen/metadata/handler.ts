// Reads a handler's source for the statuses that it throws and for the doc comment of its route.
import type * as Ast from "../../compiler/ast";
import type { Checker, Type, TypeReference } from "../../compiler/checker";
import type { TypeContext } from "../../compiler/program";
import type { Compiler } from "../../compiler/syntax";
import { commentOf, type Comment } from "../../schema/comments";
import { unionMembers } from "../../schema/type-queries";
import { calledFunction, nodesIn, resolveConstant } from "./references";
import { isUnconstrained, REJECTION_MARKER, statusesOf } from "./responses";

/** These methods combine several routes, so a comment on their result does not describe any single one. */
const ALTERNATIVE_METHODS = ["or", "fallback", "branch"];

/**
 * Returns the status of each `throw` in a function and in the project's functions that it calls by name, with 0
 * for a status that is not a literal. Callbacks are skipped.
 */
export function thrownStatuses(context: TypeContext, declaration: Ast.Node): number[] {
  const functions = new Set([declaration]);
  const statuses = new Set<number>();
  for (const each of functions) {
    const { thrown, calls } = throwsAndCalls(context, each);
    thrown.forEach((status) => statuses.add(status));
    calls.forEach((called) => functions.add(called));
  }
  return [...statuses];
}

interface ThrowsAndCalls {
  readonly thrown: readonly number[];
  readonly calls: readonly Ast.Node[];
}

/** Many handlers call the same functions, so each is read once for each checker. */
const cache = new WeakMap<Checker, Map<Ast.Node, ThrowsAndCalls>>();

function throwsAndCalls(context: TypeContext, declaration: Ast.Node): ThrowsAndCalls {
  const { ts, checker } = context;
  const known = cache.get(checker) ?? new Map<Ast.Node, ThrowsAndCalls>();
  cache.set(checker, known);
  let found = known.get(declaration);
  if (found) return found;
  const nodes = nodesIn(ts, declaration);
  const calls = nodes.filter(ts.isCallExpression);
  const errors = [
    ...nodes.filter(ts.isThrowStatement).map(({ expression }) => expression),
    ...calls.flatMap((call) => (isPromiseReject(ts, call) ? call.arguments : [])),
  ];
  found = {
    thrown: errors.flatMap((error) => errorStatuses(context, error)),
    calls: calls.flatMap((call) => calledFunction(context, call) ?? []),
  };
  known.set(declaration, found);
  return found;
}

function isPromiseReject(ts: Compiler, { expression }: Ast.CallExpression): boolean {
  if (!ts.isPropertyAccessExpression(expression) || expression.name.text !== "reject") return false;
  return ts.isIdentifier(expression.expression) && expression.expression.text === "Promise";
}

/** Returns nothing for a value of unknown type, such as a caught error that is thrown again. */
function errorStatuses(context: TypeContext, error: Ast.Expression): number[] {
  const { ts, checker } = context;
  const node = resolveConstant(context, error);
  if (ts.isConditionalExpression(node))
    return [node.whenTrue, node.whenFalse].flatMap((each) => errorStatuses(context, each));
  const status = ts.isNewExpression(node) && statusArgument(context, node);
  if (status) {
    const types = unionMembers(context, checker.getTypeAtLocation(status));
    return types.map((each) => (each.isNumberLiteral() ? each.value : 0));
  }
  return unionMembers(context, checker.getTypeAtLocation(error)).flatMap((type) => {
    if (isUnconstrained(context, type)) return [];
    const hasStatus = type.getProperty(REJECTION_MARKER) ?? extendsHttpError(ts, type);
    return hasStatus ? statusesOf(context, type).map((each) => each ?? 0) : [500];
  });
}

function extendsHttpError(ts: Compiler, type: Type): boolean {
  if (type.getSymbol()?.declarations?.some((node) => ts.isClassLike(node) && isHttpError(node))) return true;
  const declared = (type as Partial<TypeReference>).target ?? type;
  return declared.getBaseTypes()?.some((base) => extendsHttpError(ts, base)) ?? false;
}

/** Follows a `new` or `super` call through subclass constructors to the status that `HttpError` receives. */
function statusArgument(
  context: TypeContext,
  call: Ast.NewExpression | Ast.CallExpression,
  seen: readonly Ast.Node[] = [],
): Ast.Expression | undefined {
  const { ts, checker } = context;
  const constructor = checker.getResolvedSignature(call)?.declaration;
  if (!constructor || !ts.isConstructorDeclaration(constructor) || seen.includes(constructor))
    return undefined;
  if (isHttpError(constructor.parent)) return call.arguments?.[0];
  const inherited = constructor.body?.statements
    .flatMap((each) => (ts.isExpressionStatement(each) ? [each.expression] : []))
    .filter(ts.isCallExpression)
    .find(({ expression }) => expression.kind === ts.SyntaxKind.SuperKeyword);
  const status = inherited && statusArgument(context, inherited, [...seen, constructor]);
  const source = status && checker.getSymbolAtLocation(status)?.valueDeclaration;
  const position = constructor.parameters.findIndex((parameter) => parameter === source);
  return position < 0
    ? status
    : (call.arguments?.[position] ?? constructor.parameters[position]?.initializer);
}

/**
 * Recognises this package's `HttpError` by its name and by being declared in the same file as `Rejection`.
 */
function isHttpError(node: Ast.ClassLikeDeclaration): boolean {
  return node.name?.text === "HttpError" && node.getSourceFile().text.includes(REJECTION_MARKER);
}

/** Returns the doc comment of the declaration that stores or returns `call`, or else that of the handler. */
export function routeComment(
  { ts, checker }: TypeContext,
  call: Ast.Node,
  handler: Ast.Expression,
  declaration?: Ast.Node,
): Comment | undefined {
  // An arrow function has no symbol to find, so that query is saved.
  const symbol = ts.isArrowFunction(handler) ? undefined : checker.getSymbolAtLocation(handler);
  const named = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  // Skip library functions such as `String` or `reply.json`, whose comments do not describe this route.
  const own = [named?.valueDeclaration, declaration].filter(
    (node) => node && !/\/node_modules\//.test(node.getSourceFile().fileName) && !ts.isParameter(node),
  );
  return [...enclosingDeclarations(ts, call), ...own.flatMap((node) => (node ? withStatement(ts, node) : []))]
    .map((node) => commentOf(ts, node))
    .find(
      ({ text, tags }) => text !== "" || tags.some(({ name }) => name === "tag" || name === "deprecated"),
    );
}

function withStatement(ts: Compiler, node: Ast.Node): Ast.Node[] {
  const isFirst =
    ts.isVariableDeclaration(node) &&
    ts.isVariableDeclarationList(node.parent) &&
    node.parent.declarations[0] === node;
  return isFirst ? [node, node.parent.parent] : [node];
}

/** Returns the declarations that store or return the value of `node`, innermost first. */
function enclosingDeclarations(ts: Compiler, node: Ast.Node): Ast.Node[] {
  const { parent } = node;
  if (
    ts.isParenthesizedExpression(parent) ||
    ts.isAssertionExpression(parent) ||
    ts.isSatisfiesExpression(parent)
  ) {
    return enclosingDeclarations(ts, parent);
  }
  if (ts.isPropertyAccessExpression(parent) && ts.isCallExpression(parent.parent)) {
    return parent.parent.expression === parent && !ALTERNATIVE_METHODS.includes(parent.name.text)
      ? enclosingDeclarations(ts, parent.parent)
      : [];
  }
  if (ts.isCallExpression(parent)) {
    const isJoined =
      ts.isPropertyAccessExpression(parent.expression) && parent.expression.name.text === "and";
    return isJoined ? enclosingDeclarations(ts, parent) : [];
  }
  if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) {
    const owner = ts.findAncestor(parent, ts.isFunctionLike);
    if (!owner) return [];
    return ts.isArrowFunction(owner) || ts.isFunctionExpression(owner)
      ? [owner, ...enclosingDeclarations(ts, owner)]
      : [owner];
  }
  const isDeclaration =
    ts.isVariableDeclaration(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isPropertyDeclaration(parent) ||
    ts.isExportAssignment(parent);
  return isDeclaration ? withStatement(ts, parent) : [];
}
