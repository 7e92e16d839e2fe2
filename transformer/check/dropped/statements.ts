// Finds statements that create a filter and discard it. Filters are immutable, so `api.with(auth);` does not
// change `api`.
import { isFilter } from "../../analyze/recognize";
import type * as Ast from "../../compiler/ast";
import type { Checker } from "../../compiler/checker";
import type { Compiler } from "../../compiler/syntax";
import { calleeName } from "../../scan/expressions";
import { resultsOf, unwrap } from "./expressions";
import { isConstructed } from "./values";

export const UNUSED_MESSAGE =
  "This filter is not used, so it never runs. Operators and methods give a new filter and change none: " +
  "assign the result, as in api = guard & api. To discard it on purpose, write 'void' before it.";

export function isUnusedFilter(ts: Compiler, checker: Checker, discarded: Ast.Expression): boolean {
  const isUnused = (result: Ast.Expression): boolean => {
    const node = unwrap(ts, result);
    if (ts.isBinaryExpression(node) || mayBeTypeTest(ts, node)) return false;
    const isReference = ts.isIdentifier(node) || ts.isPropertyAccessExpression(node);
    if (isReference) return isFilter(ts, checker, checker.getTypeAtLocation(node)) !== "never";
    // An optional call such as `guard?.and(api);` also discards its result.
    if (ts.isCallExpression(node) && ts.isCallChain(node) && ts.isPropertyAccessExpression(node.expression)) {
      const values = [node, node.expression.expression].map((each) => checker.getTypeAtLocation(each));
      return values.every((type) => isFilter(ts, checker, type) !== "never");
    }
    return isConstructed(ts, checker, node);
  };
  // In `guard || fail();` the left side is only a condition.
  const isTested = ({ parent, end }: Ast.Expression): boolean =>
    ts.isBinaryExpression(parent) && end < parent.end;
  const results = resultsOf(ts, discarded).filter((result) => !isTested(result));
  return results.some(isUnused) && !isExpectedToThrow(ts, discarded.parent);
}

/**
 * Statements such as `(a & b).map((value) => ...);` and `body.json<T>();` are common in type tests, so they
 * are allowed. If one was meant to run, the missing route or value is easy to notice. Discarding
 * `api.map(f);` has no such symptom, so it is reported.
 */
function mayBeTypeTest(ts: Compiler, node: Ast.Expression): boolean {
  if (!ts.isCallExpression(node)) return false;
  if (node.typeArguments && node.arguments.length === 0) return true;
  if (!ts.isPropertyAccessExpression(node.expression)) return false;
  const { name, expression: receiver } = node.expression;
  return name.text === "map" && ts.isCallExpression(unwrap(ts, receiver));
}

/**
 * Whether the statement only tests for invalid arguments: it is alone in a `try`, or in an assertion's
 * callback.
 */
function isExpectedToThrow(ts: Compiler, statement: Ast.Node): boolean {
  const block = statement.parent;
  if (!ts.isBlock(block)) return false;
  const owner = block.parent;
  if (ts.isTryStatement(owner))
    return owner.tryBlock === block && owner.catchClause !== undefined && block.statements.length === 1;
  const assertion = ts.isFunctionLike(owner) ? calleeName(ts, owner.parent) : undefined;
  return /^(?:expect|throws|rejects|doesNotThrow|doesNotReject)$/.test(assertion ?? "");
}
