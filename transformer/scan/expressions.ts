// Syntax helpers for single expressions.
import type * as Ast from "../compiler/ast";
import type { Compiler } from "../compiler/syntax";

export function skipParentheses(ts: Compiler, node: Ast.Expression): Ast.Expression {
  while (ts.isParenthesizedExpression(node)) node = node.expression;
  return node;
}

/**
 * Skips parentheses and type assertions: `list[0]!` and `(a as T)` are the same targets as `list[0]` and `a`.
 */
export function skipTypeSyntax(ts: Compiler, target: Ast.Expression): Ast.Expression {
  const node = skipParentheses(ts, target);
  const isWrapped =
    ts.isNonNullExpression(node) || ts.isAssertionExpression(node) || ts.isSatisfiesExpression(node);
  return isWrapped ? skipTypeSyntax(ts, node.expression) : node;
}

/** Whether evaluating `node` twice is the same as evaluating it once. */
export function isAtom(ts: Compiler, node: Ast.Expression): boolean {
  const isKeyword = node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword;
  return isKeyword || ts.isIdentifier(node) || ts.isStringLiteral(node) || ts.isNumericLiteral(node);
}

/** Whether `node` is a name or a dotted name, such as `route`, `weft.route` or `this.route`. */
export function isNameChain(ts: Compiler, node: Ast.Expression): boolean {
  while (ts.isPropertyAccessExpression(node) && !node.questionDotToken) node = node.expression;
  return ts.isIdentifier(node) || node.kind === ts.SyntaxKind.ThisKeyword;
}

/** Returns the called function's name: `ok` for both `ok(x)` and `assert.ok(x)`. */
export function calleeName(ts: Compiler, node: Ast.Node): string | undefined {
  if (!ts.isCallExpression(node)) return undefined;
  const callee = ts.isPropertyAccessExpression(node.expression) ? node.expression.name : node.expression;
  return ts.isIdentifier(callee) ? callee.text : undefined;
}

/**
 * Returns the expression whose value `node` discards: an expression statement's, or a `forEach` callback's
 * body.
 */
export function discardedBy(ts: Compiler, node: Ast.Node): Ast.Expression | undefined {
  if (ts.isExpressionStatement(node)) return node.expression;
  if (!ts.isCallExpression(node) || calleeName(ts, node) !== "forEach") return undefined;
  const [callback] = node.arguments;
  return callback && ts.isArrowFunction(callback) && !ts.isBlock(callback.body) ? callback.body : undefined;
}

/** Appends underscores to `stem` until the file's text does not contain it. */
export function unusedName({ text }: Ast.SourceFile, stem: string): string {
  let name = stem;
  while (text.includes(name)) name += "_";
  return name;
}
