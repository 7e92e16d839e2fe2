// Syntax helpers for following a value through the expressions that pass it on unchanged.
import type * as Ast from "../../compiler/ast";
import type { Checker, TypeSymbol } from "../../compiler/checker";
import type { Compiler } from "../../compiler/syntax";

type Wrapper =
  Ast.ParenthesizedExpression | Ast.NonNullExpression | Ast.AssertionExpression | Ast.SatisfiesExpression;

/** Parentheses and type assertions, which do nothing at run time. */
export function isWrapper(ts: Compiler, node: Ast.Node): node is Wrapper {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node)
  );
}

export function unwrap(ts: Compiler, node: Ast.Expression): Ast.Expression {
  while (isWrapper(ts, node)) node = node.expression;
  return node;
}

/** The operator of a binary expression, such as "&&". */
export function operatorOf(ts: Compiler, node: Ast.Node): string | undefined {
  return ts.isBinaryExpression(node) ? ts.tokenToString(node.operatorToken.kind) : undefined;
}

/** Returns the subexpressions whose value `root` may evaluate to: `b` and `c` in `a ? b : (x && c)`. */
export function resultsOf(ts: Compiler, root: Ast.Expression): Ast.Expression[] {
  const results: Ast.Expression[] = [];
  const stack = [root];
  for (let next = stack.pop(); next; next = stack.pop()) {
    const node = unwrap(ts, next);
    const operator = operatorOf(ts, node);
    if (ts.isConditionalExpression(node)) stack.push(node.whenFalse, node.whenTrue);
    else if (!ts.isBinaryExpression(node)) results.push(next);
    else if (operator === "||" || operator === "??") stack.push(node.right, node.left);
    else if (operator === "&&" || operator === ",") stack.push(node.right);
    else results.push(next);
  }
  return results;
}

export interface Conjunct {
  readonly operand: Ast.Expression;
  /** The `&&` after the operand. Absent for the last operand. */
  readonly token?: Ast.Node;
}

/** Returns the operands of `a && b && c` in source order, however they are parenthesised. */
export function conjunctsOf(ts: Compiler, root: Ast.Expression): Conjunct[] {
  const conjuncts: Conjunct[] = [];
  const stack: Conjunct[] = [{ operand: root }];
  for (let next = stack.pop(); next; next = stack.pop()) {
    const node = unwrap(ts, next.operand);
    if (ts.isBinaryExpression(node) && operatorOf(ts, node) === "&&") {
      stack.push({ ...next, operand: node.right }, { operand: node.left, token: node.operatorToken });
    } else {
      conjuncts.push(next);
    }
  }
  return conjuncts;
}

/** Finds the expressions under `root` that have the same syntax as `wanted` and use the same variables. */
export function occurrencesOf(
  ts: Compiler,
  checker: Checker,
  wanted: Ast.Expression,
  root: Ast.Node,
): Ast.Expression[] {
  const childrenOf = (node: Ast.Node): Ast.Node[] => {
    const children: Ast.Node[] = [];
    ts.forEachChild(node, (child) => {
      if (child.kind !== ts.SyntaxKind.QuestionDotToken) children.push(child);
    });
    return children;
  };
  const isMemberName = (node: Ast.Node): boolean =>
    ts.isPropertyAccessExpression(node.parent) && node.parent.name === node;
  const variableOf = (name: Ast.Identifier): TypeSymbol | undefined =>
    ts.isShorthandPropertyAssignment(name.parent)
      ? checker.getShorthandAssignmentValueSymbol(name.parent)
      : checker.getSymbolAtLocation(name);

  function isSame(a: Ast.Node, b: Ast.Node): boolean {
    if (isWrapper(ts, a)) return isSame(a.expression, b);
    if (isWrapper(ts, b)) return isSame(a, b.expression);
    if (a.kind !== b.kind || (a as { text?: string }).text !== (b as { text?: string }).text) return false;
    if (ts.isIdentifier(a) && ts.isIdentifier(b)) {
      if (isMemberName(a) || isMemberName(b)) return isMemberName(a) && isMemberName(b);
      const [first, second] = [variableOf(a), variableOf(b)];
      return first?.valueDeclaration ? first.valueDeclaration === second?.valueDeclaration : first === second;
    }
    const [ours, theirs] = [childrenOf(a), childrenOf(b)];
    return (
      ours.length === theirs.length &&
      ours.every((child, index) => theirs[index] !== undefined && isSame(child, theirs[index]))
    );
  }

  const nodes = [root];
  for (const node of nodes) {
    ts.forEachChild(node, (child) => void (ts.isTypeNode(child) || nodes.push(child)));
  }
  return nodes.filter((node): node is Ast.Expression => !isWrapper(ts, node) && isSame(wanted, node));
}
