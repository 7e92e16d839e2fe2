// Follows names in a handler's source to the constants and functions that they refer to.
import type * as Ast from "../../compiler/ast";
import type { TypeContext } from "../../compiler/program";
import type { Compiler } from "../../compiler/syntax";
import { isNameChain, skipTypeSyntax } from "../../scan/expressions";

/** Returns the nodes inside a function, without those of nested functions. */
export function nodesIn(ts: Compiler, declaration: Ast.Node): Ast.Node[] {
  const nodes = [declaration];
  for (const node of nodes) {
    ts.forEachChild(node, (child) => void (ts.isFunctionLike(child) || nodes.push(child)));
  }
  return nodes;
}

function isOwnSource(node: Ast.Node): boolean {
  const file = node.getSourceFile();
  return !file.isDeclarationFile && !file.fileName.includes("/node_modules/");
}

/** Returns the declarations of what `name` refers to, leaving out those in libraries. */
function declarationsOf({ ts, checker }: TypeContext, name: Ast.Expression): readonly Ast.Declaration[] {
  if (!isNameChain(ts, name)) return [];
  const symbol = ts.isShorthandPropertyAssignment(name.parent)
    ? checker.getShorthandAssignmentValueSymbol(name.parent)
    : checker.getSymbolAtLocation(name);
  const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  return target?.declarations?.filter(isOwnSource) ?? [];
}

/** Replaces the name of a constant, or of a property with an initializer, with that initializer. */
export function resolveConstant(context: TypeContext, expression: Ast.Expression): Ast.Expression {
  const { ts } = context;
  const seen = new Set<Ast.Node>();
  let node = skipTypeSyntax(ts, expression);
  while (!seen.has(node)) {
    seen.add(node);
    const [declaration] = declarationsOf(context, node);
    const isConstant =
      declaration &&
      (ts.isVariableDeclaration(declaration)
        ? ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const
        : ts.isPropertyAssignment(declaration) || ts.isPropertyDeclaration(declaration));
    const { initializer } = (isConstant ? declaration : {}) as { initializer?: Ast.Expression };
    if (initializer) node = skipTypeSyntax(ts, initializer);
  }
  return node;
}

/** Returns the function that `call` runs, if its body is in the project's own source. */
export function calledFunction(context: TypeContext, call: Ast.CallExpression): Ast.Node | undefined {
  const callee = resolveConstant(context, call.expression);
  return [callee, ...declarationsOf(context, callee)].find((node) => bodyOf(context.ts, node));
}

export function bodyOf(ts: Compiler, node: Ast.Node): Ast.ConciseBody | undefined {
  return ts.isFunctionLike(node) ? (node as { body?: Ast.ConciseBody }).body : undefined;
}
