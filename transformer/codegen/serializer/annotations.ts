// Finds the type annotations that the result of a call flows into, within the function that makes it.
import type * as Ast from "../../compiler/ast";
import type { Type } from "../../compiler/checker";
import type { TypeContext } from "../../compiler/program";
import { unionMembers } from "../../schema/type-queries";

/**
 * Returns the members of the nearest annotations, without their promises. The value is followed through variables,
 * callbacks and any other expression for as long as `holds` recognises it in the type, as in `session.set(value)`.
 */
export function annotationsOf(
  context: TypeContext,
  start: Ast.Node,
  holds: (type: Type) => boolean,
): readonly Type[] {
  const { ts, checker } = context;
  const seen = new Set<Ast.Node>();
  const membersOf = (type: Type | undefined): readonly Type[] => {
    const awaited = type && checker.getAwaitedType(type);
    return awaited ? unionMembers(context, awaited) : [];
  };
  const written = (node: Ast.TypeNode): readonly Type[] => membersOf(checker.getTypeFromTypeNode(node));

  function into(outer: Ast.Node): readonly Type[] {
    if (!membersOf(checker.getTypeAtLocation(outer)).some(holds)) return [];
    return from(outer);
  }

  function from(node: Ast.Node): readonly Type[] {
    if (seen.has(node)) return [];
    seen.add(node);
    const { parent } = node;
    if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent))
      return returnedBy(ts.findAncestor(parent, ts.isFunctionLike)!);
    if (ts.isVariableDeclaration(parent))
      return parent.type ? written(parent.type) : usesOf(parent.name).flatMap(into);
    if (ts.isAssertionExpression(parent) || ts.isSatisfiesExpression(parent)) return written(parent.type);
    if (ts.isPropertyAccessExpression(parent))
      return ts.isCallExpression(parent.parent) ? into(parent.parent) : [];
    const isOperand =
      ts.isCallExpression(parent) ||
      ts.isAwaitExpression(parent) ||
      ts.isParenthesizedExpression(parent) ||
      ts.isNonNullExpression(parent) ||
      ts.isConditionalExpression(parent) ||
      ts.isBinaryExpression(parent);
    // A union of replies may have been reduced to the annotated one, so an operator needs no test.
    return !isOperand ? [] : ts.isCallExpression(parent) ? into(parent) : from(parent);
  }

  function returnedBy(owner: Ast.Node & { readonly type?: Ast.TypeNode | undefined }): readonly Type[] {
    if (owner.type) return written(owner.type);
    let { parent } = owner;
    while (ts.isParenthesizedExpression(parent)) ({ parent } = parent);
    if (ts.isCallExpression(parent)) {
      // As in `map<Reply<User>>(handler)`, or else `promise.then(callback)`.
      const [given] = parent.typeArguments ?? [];
      return given ? written(given) : into(parent);
    }
    const isTyped =
      ts.isVariableDeclaration(parent) ||
      ts.isAssertionExpression(parent) ||
      ts.isSatisfiesExpression(parent);
    const { type } = parent as { readonly type?: Ast.TypeNode };
    const signatures = isTyped && type ? checker.getTypeFromTypeNode(type).getCallSignatures() : [];
    return membersOf(signatures.at(-1)?.getReturnType());
  }

  function usesOf(name: Ast.Node): Ast.Node[] {
    const scope = ts.findAncestor(name, ts.isFunctionLike);
    if (!scope || !ts.isIdentifier(name)) return [];
    const symbol = checker.getSymbolAtLocation(name);
    const uses: Ast.Node[] = [];
    const visit = (node: Ast.Node): void => {
      const isNamesake = node !== name && ts.isIdentifier(node) && node.text === name.text;
      if (isNamesake && checker.getSymbolAtLocation(node) === symbol) uses.push(node);
      ts.forEachChild(node, visit);
    };
    visit(scope);
    return uses;
  }

  return from(start);
}
