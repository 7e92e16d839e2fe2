// Reads a handler's source for the statuses that it throws and for the doc comment of its route.
import type * as Ast from "../../compiler/ast";
import type { TypeContext } from "../../compiler/program";
import type { Compiler } from "../../compiler/syntax";
import { skipParentheses } from "../../scan/expressions";
import { commentOf, type Comment } from "../../schema/comments";
import { unionMembers } from "../../schema/type-queries";
import { REJECTION_MARKER } from "./responses";

/** These methods combine several routes, so a comment on their result does not describe any single one. */
const ALTERNATIVE_METHODS = ["or", "fallback", "branch"];

/** Returns the status of each `throw new HttpError(404)`, or of a subclass. Nested functions are skipped. */
export function thrownStatuses(context: TypeContext, declaration: Ast.Node): number[] {
  const { ts, checker } = context;
  const statuses: number[] = [];
  const pending = [declaration];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const thrown = ts.isThrowStatement(node) ? skipParentheses(ts, node.expression) : undefined;
    const status = thrown && ts.isNewExpression(thrown) && statusArgument(context, thrown);
    for (const each of status ? unionMembers(context, checker.getTypeAtLocation(status)) : []) {
      if (each.isNumberLiteral()) statuses.push(each.value);
    }
    ts.forEachChild(node, (child) => void (ts.isFunctionLike(child) || pending.push(child)));
  }
  return statuses;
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
  const symbol = checker.getSymbolAtLocation(handler);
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
