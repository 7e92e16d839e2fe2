// What the checker knows of a value that may be dropped.
import { filterDeclaration, isFilter, membersOf } from "../../analyze/recognize";
import type * as Ast from "../../compiler/ast";
import type { Checker, Type } from "../../compiler/checker";
import type { Compiler } from "../../compiler/syntax";
import { operatorOf, resultsOf, unwrap } from "./expressions";

/** How a value leads to a filter: it is one, or it is a promise, a list or a function that gives one. */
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

/** Whether every value of `type` leads to a filter, so that by its type it is never falsy. */
export function alwaysContainsFilter(ts: Compiler, checker: Checker, type: Type): boolean {
  return membersOf(ts, checker, type).every((member) => containerOf(ts, checker, member));
}

export function isUntyped(ts: Compiler, type: Type): boolean {
  return (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0;
}

/**
 * Whether `expression` is a filter made by this package: directly, through constants, or through functions that
 * only return one. Such a value is never missing, and making it has no other effect. A type says neither:
 * `guards[name]` may be undefined, and `register(route)` may keep what it returns.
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

/** The initial value of a `const`, unless a written type says that it could be something else. */
function constantValue(ts: Compiler, checker: Checker, name: Ast.Identifier): Ast.Expression | undefined {
  const symbol = checker.getSymbolAtLocation(name);
  const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const declaration = target?.valueDeclaration;
  if (!declaration || !ts.isVariableDeclaration(declaration) || declaration.type) return undefined;
  return ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const ? declaration.initializer : undefined;
}

/** What a function returns, if all else that it does is declare variables. */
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
