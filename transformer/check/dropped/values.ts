// Type queries for the dropped-filter checks: whether a value contains a filter, and where it came from.
import { filterDeclaration, isFilter, membersOf } from "../../analyze/recognize";
import type * as Ast from "../../compiler/ast";
import type { Checker, Type } from "../../compiler/checker";
import type { Compiler } from "../../compiler/syntax";
import { operatorOf, resultsOf, unwrap } from "./expressions";

/** A filter itself, or a promise, list or function that yields one. */
export type FilterContainer = "filter" | "promise" | "list" | "function";

export function containerOf(ts: Compiler, checker: Checker, type: Type): FilterContainer | undefined {
  const mayBeFilter = (inner: Type | undefined): boolean =>
    inner !== undefined && isFilter(ts, checker, inner) !== "never";
  if (mayBeFilter(type)) return "filter";
  const objects = membersOf(ts, checker, type).filter(
    ({ flags }) => flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection),
  );
  if (objects.some((each) => mayBeFilter(checker.getAwaitedType(each)))) return "promise";
  if (objects.some((each) => mayBeFilter(each.getNumberIndexType()))) return "list";
  const signatures = objects.flatMap((each) => each.getCallSignatures());
  return signatures.some((each) => mayBeFilter(each.getReturnType())) ? "function" : undefined;
}

/** Whether every member of `type` is a filter or contains one, so that the type allows no falsy value. */
export function alwaysContainsFilter(ts: Compiler, checker: Checker, type: Type): boolean {
  return membersOf(ts, checker, type).every((member) => containerOf(ts, checker, member));
}

export function isUntyped(ts: Compiler, type: Type): boolean {
  return (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
}

/**
 * Whether `expression` is a filter created by this package: directly, through constants, or through functions
 * that only return one. Such a value is always defined, and creating it has no side effects. Its type proves
 * neither: `guards[name]` may be undefined, and `register(route)` may store what it returns.
 */
export function isConstructed(
  ts: Compiler,
  checker: Checker,
  expression: Ast.Expression,
  followed: readonly Ast.Node[] = [],
): boolean {
  const node = unwrap(ts, expression);
  if (followed.includes(node)) return false;
  const follow = (next: Ast.Expression | undefined): boolean =>
    next !== undefined && isConstructed(ts, checker, next, [...followed, node]);

  if (ts.isAwaitExpression(node)) return follow(node.expression);
  if (ts.isConditionalExpression(node)) return resultsOf(ts, node).every(follow);
  if (ts.isBinaryExpression(node))
    return ["||", "??"].includes(operatorOf(ts, node) ?? "") && follow(node.right);
  if (ts.isIdentifier(node)) return follow(constantValue(ts, checker, node));
  if (!ts.isCallExpression(node) || ts.isOptionalChain(node)) return false;

  const type = checker.getTypeAtLocation(node);
  const filter = filterDeclaration(ts, checker, checker.getAwaitedType(type) ?? type);
  if (!filter) return false;
  const callee = checker.getTypeAtLocation(node.expression).getCallSignatures()[0]?.declaration;
  if (!callee) return false;
  return isSamePackage(callee, filter) || follow(returnedValue(ts, callee));
}

/** Returns the initializer of a `const`, unless it has a type annotation, which may allow other values. */
function constantValue(ts: Compiler, checker: Checker, name: Ast.Identifier): Ast.Expression | undefined {
  const symbol = checker.getSymbolAtLocation(name);
  const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const declaration = target?.valueDeclaration;
  if (!declaration || !ts.isVariableDeclaration(declaration) || declaration.type) return undefined;
  return ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const ? declaration.initializer : undefined;
}

/** Returns a function's result expression, provided that only variable declarations precede the `return`. */
function returnedValue(ts: Compiler, callee: Ast.Declaration): Ast.Expression | undefined {
  const { body } = callee as { body?: Ast.ConciseBody };
  if (!body || !ts.isBlock(body)) return body;
  const first = body.statements.find((statement) => !ts.isVariableStatement(statement));
  return first && ts.isReturnStatement(first) ? first.expression : undefined;
}

/** Whether `node` is declared under the `dist` folder that declares `Filter`. */
function isSamePackage(node: Ast.Node, filter: Ast.Node): boolean {
  const folder = /^.*\/dist\//.exec(filter.getSourceFile().fileName)?.[0];
  return folder !== undefined && node.getSourceFile().fileName.startsWith(folder);
}
