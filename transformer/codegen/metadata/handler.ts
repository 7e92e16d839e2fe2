// What the source says of a handler: where it is declared, what it throws, and its route's doc comment.
import type * as Ast from "../../compiler/ast";
import type { TypeContext } from "../../compiler/program";
import type { Compiler } from "../../compiler/syntax";
import { skipParentheses } from "../../scan/expressions";
import { commentOf, type Comment } from "../../schema/comments";
import { unionMembers } from "../../schema/type-queries";
import { REJECTION_MARKER } from "./responses";

/** After these, a comment is about more routes than one. */
const ALTERNATIVE_METHODS = ["or", "fallback", "branch"];

/** The statuses of each `throw new HttpError(404)`, or of a subclass, in the function itself. */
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

/** What a `new` or a `super` call passes as the status of an `HttpError`, through the constructors between. */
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

/** Ours is the class of that name which is declared beside `Rejection`. */
function isHttpError(node: Ast.ClassLikeDeclaration): boolean {
  return node.name?.text === "HttpError" && node.getSourceFile().text.includes(REJECTION_MARKER);
}

/** The comment of what `call` initialises or is returned from, or else of its handler. */
export function routeComment(
  { ts, checker }: TypeContext,
  call: Ast.Node,
  handler: Ast.Expression,
  declaration?: Ast.Node,
): Comment | undefined {
  const symbol = checker.getSymbolAtLocation(handler);
  const named = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  // The comments of `String` or `reply.json` are not about this route.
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

/** The declarations that the value of `node` ends up in, the nearest first. */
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
