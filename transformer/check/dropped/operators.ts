// Finds filters that `&&`, `||`, `??`, `?:` or the comma operator discards. These operators run once, when
// the API is built, so a guard that is only used as their operand never runs on a request.
import { isFilter } from "../../analyze/recognize";
import type * as Ast from "../../compiler/ast";
import type { Checker } from "../../compiler/checker";
import type { Compiler } from "../../compiler/syntax";
import { calleeName } from "../../scan/expressions";
import { conjunctsOf, isWrapper, occurrencesOf, operatorOf, resultsOf, unwrap } from "./expressions";
import { alwaysContainsFilter, containerOf, isConstructed, isUntyped, type FilterContainer } from "./values";

export interface Dropped {
  readonly node: Ast.Node;
  readonly message: string;
}

const FIRST_STEP: Record<FilterContainer, string> = {
  filter: "",
  promise: " The left one is a promise: await it first.",
  list: " The left one is a list: join it with and(...filters) or or(...filters) first.",
  function: " The left one is a function: call it first.",
};
const PRESENCE_ADVICE = " To test only that it is there, compare it with undefined.";

export function droppedByOperator(
  ts: Compiler,
  checker: Checker,
  node: Ast.BinaryExpression | Ast.ConditionalExpression,
): Dropped[] {
  if (ts.isConditionalExpression(node)) return droppedByCondition(ts, checker, node);
  const operator = operatorOf(ts, node) ?? "";
  if (operator === ",") return droppedByComma(ts, checker, node);
  return (operator.startsWith("&&") ? droppedByAnd : droppedByDefault)(ts, checker, node, operator);
}

/**
 * `guard && api` evaluates to `api`. A chain such as `guard && flag && api` is checked at its outermost `&&`.
 */
function droppedByAnd(
  ts: Compiler,
  checker: Checker,
  node: Ast.BinaryExpression,
  operator: string,
): Dropped[] {
  const { parent } = withWrappers(ts, node);
  if (operator === "&&" && operatorOf(ts, parent) === "&&") return [];
  const conjuncts =
    operator === "&&"
      ? conjunctsOf(ts, node)
      : [{ operand: node.left, token: node.operatorToken }, { operand: node.right }];
  const last = conjuncts.at(-1)?.operand ?? node.right;

  return conjuncts.flatMap(({ operand, token }) => {
    const lost = token && unusedIn(ts, checker, operand, [last])[0];
    if (!lost || !mayGiveFilter(ts, checker, last) || isTest(ts, checker, node)) return [];
    // `guard && start();` is shorthand for an `if` statement.
    const isCall = ts.isCallExpression(unwrap(ts, last));
    if (operator === "&&" && isCall && ts.isExpressionStatement(parent) && !isConstructed(ts, checker, last))
      return [];
    const message =
      `'${operator}' between two filters drops the left one, which then never runs. ` +
      `Write '${operator.slice(1)}' to require both.${FIRST_STEP[lost.container]}` +
      (lost.isOptional ? ` The left one may be missing: rule that out first.${PRESENCE_ADVICE}` : "");
    return [{ node: token, message }];
  });
}

/** `a || b` and `a ?? b` evaluate to `a`, unless `a` can be missing. */
function droppedByDefault(
  ts: Compiler,
  checker: Checker,
  node: Ast.BinaryExpression,
  operator: string,
): Dropped[] {
  const left = checker.getTypeAtLocation(node.left);
  const container = containerOf(ts, checker, left);
  if ((container !== "filter" && container !== "promise") || !alwaysContainsFilter(ts, checker, left))
    return [];
  if (!mayGiveFilter(ts, checker, node.right) || isTest(ts, checker, node)) return [];

  const isOr = operator.startsWith("||");
  const right = checker.getTypeAtLocation(node.right);
  // In `api || api.with(w)` the second `api` is narrowed to `never`, so the right side has the error type.
  const areFilters =
    container === "filter" && (isFilter(ts, checker, right) !== "never" || checker.isErrorType(right));
  // The type alone does not prove that a value is defined: `guards[name] ?? fallback` is always legitimate.
  const isPresent =
    isConstructed(ts, checker, node.left) ||
    (container === "promise" && isAsyncCall(ts, checker, node.left)) ||
    (isOr && (areFilters || isDeclaredPresent(ts, checker, node.left)));
  if (!isPresent) return [];

  const assigns = operator.endsWith("=") ? "=" : "";
  const message =
    `'${operator}' between two filters drops the right one, which then never runs. Write '|${assigns}' to try both` +
    (isOr ? `, or '??${assigns}' if the left one can be missing.` : ".") +
    FIRST_STEP[container];
  return [{ node: node.operatorToken, message }];
}

/** `guard ? api : denied` evaluates to `api`. */
function droppedByCondition(ts: Compiler, checker: Checker, node: Ast.ConditionalExpression): Dropped[] {
  const branches = [node.whenTrue, node.whenFalse];
  const lost = conjunctsOf(ts, node.condition).flatMap(({ operand }) =>
    unusedIn(ts, checker, operand, branches),
  );
  if (lost.length === 0) return [];
  if (!branches.some((branch) => containerOf(ts, checker, checker.getTypeAtLocation(branch)))) return [];

  // Branching on whether an optional filter is defined is fine, as long as the filter is also used somewhere.
  const isUsedInFile = (value: Ast.Expression): boolean =>
    occurrencesOf(ts, checker, value, node.getSourceFile()).some((use) => {
      const { name } = use.parent as { name?: Ast.Node };
      const isDeclaration = name === use && !ts.isShorthandPropertyAssignment(use.parent);
      return !isDeclaration && !isTest(ts, checker, use);
    });
  if (lost.every(({ value }) => !isConstructed(ts, checker, value) && isUsedInFile(value))) return [];
  const message =
    "'?' drops the filter in its condition, which then never runs: the branch is chosen once, not for each " +
    `request. Write (filter & first) | second.${PRESENCE_ADVICE}`;
  return [{ node: node.questionToken, message }];
}

/** `(guard, api)` evaluates to `api`. */
function droppedByComma(ts: Compiler, checker: Checker, node: Ast.BinaryExpression): Dropped[] {
  const lost = unusedIn(ts, checker, node.left, [node.right]).filter(({ isStored }) => !isStored);
  const isLost = lost.length > 0 && mayGiveFilter(ts, checker, node.right);
  if (!isLost && !resultsOf(ts, node.left).some((result) => isConstructed(ts, checker, result))) return [];
  const message =
    "',' drops the filter on its left, which then never runs. Write '&' to require both, or '|' to try both.";
  return [{ node: node.operatorToken, message }];
}

interface Unused {
  readonly value: Ast.Expression;
  readonly container: FilterContainer;
  readonly isOptional: boolean;
  /** Whether the operand assigns the value to a variable. */
  readonly isStored: boolean;
}

/** Returns the filters that `operand` may evaluate to and that appear in none of `users`. */
function unusedIn(
  ts: Compiler,
  checker: Checker,
  operand: Ast.Expression,
  users: readonly Ast.Expression[],
): Unused[] {
  return resultsOf(ts, operand).flatMap((result) => {
    const node = unwrap(ts, result);
    // Check both types, since an assertion can hide a filter (`guard as any`) or reveal one.
    const types = [...new Set([node, result])].map((each) => checker.getTypeAtLocation(each));
    const type = types.find((each) => containerOf(ts, checker, each));
    const container = type && containerOf(ts, checker, type);
    if (!container) return [];
    const isOptional = !alwaysContainsFilter(ts, checker, type);
    if (isOptional && (container === "list" || container === "function")) return [];

    const isStored = ts.isBinaryExpression(node) && operatorOf(ts, node)?.endsWith("=") === true;
    const value = isStored ? node.left : node;
    const isUsed = users.some((user) => occurrencesOf(ts, checker, value, user).length > 0);
    return isUsed ? [] : [{ value, container, isOptional, isStored }];
  });
}

function mayGiveFilter(ts: Compiler, checker: Checker, node: Ast.Expression): boolean {
  const type = checker.getTypeAtLocation(node);
  return isUntyped(ts, type) || containerOf(ts, checker, type) !== undefined;
}

function isAsyncCall(ts: Compiler, checker: Checker, expression: Ast.Expression): boolean {
  const node = unwrap(ts, expression);
  if (!ts.isCallExpression(node) || ts.isOptionalChain(node)) return false;
  const callee = checker.getResolvedSignature(node)?.declaration;
  return callee !== undefined && (ts.getCombinedModifierFlags(callee) & ts.ModifierFlags.Async) !== 0;
}

/**
 * Whether `expression` is a variable under `strictNullChecks`, so that its type shows if it can be missing.
 */
function isDeclaredPresent(ts: Compiler, checker: Checker, expression: Ast.Expression): boolean {
  const isStrict = !checker.isTypeAssignableTo(checker.getUndefinedType(), checker.getStringType());
  return isStrict && ts.isIdentifier(unwrap(ts, expression));
}

function withWrappers(ts: Compiler, node: Ast.Expression): Ast.Expression {
  while (isWrapper(ts, node.parent)) node = node.parent;
  return node;
}

/** Whether `expression` is only used as a condition, as in `if (guard && api)`. */
function isTest(ts: Compiler, checker: Checker, expression: Ast.Expression): boolean {
  let node = withWrappers(ts, expression);
  while (["&&", "||", "??"].includes(operatorOf(ts, node.parent) ?? ""))
    node = withWrappers(ts, node.parent as Ast.Expression);

  const { parent } = node;
  if (ts.isIfStatement(parent) || ts.isWhileStatement(parent) || ts.isDoStatement(parent)) return true;
  if (ts.isForStatement(parent) || ts.isConditionalExpression(parent)) return parent.condition === node;
  if (ts.isPrefixUnaryExpression(parent)) return parent.operator === ts.SyntaxKind.ExclamationToken;
  if (["Boolean", "assert", "ok"].includes(calleeName(ts, parent) ?? "")) return true;

  const owner = ts.isReturnStatement(parent) ? ts.findAncestor(parent, ts.isFunctionLike) : parent;
  const isPredicate =
    owner !== undefined &&
    ts.isFunctionLike(owner) &&
    /^(?:filter|some|every|find(?:Last)?(?:Index)?)$/.test(calleeName(ts, owner.parent) ?? "");
  return isPredicate || ((checker.getContextualType(node)?.flags ?? 0) & ts.TypeFlags.Boolean) !== 0;
}
