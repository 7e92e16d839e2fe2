// Decides which branches of a conditional type can apply, where the syntax says what is being tested.
import type * as Ast from "../compiler/ast";
import type { Type } from "../compiler/checker";
import type { TypeContext } from "../compiler/program";
import { unionMembers } from "./type-queries";
import { boundSyntax, targetsOf, type TypeBindings } from "./type-syntax";

const assignable = new WeakMap<Type, Map<Type, boolean>>();

/** Returns the result of the test, or undefined if both branches may apply. */
export function outcomeOf(
  context: TypeContext,
  node: Ast.ConditionalTypeNode,
  bindings: TypeBindings,
): boolean | undefined {
  const { ts, checker } = context;
  const source = concreteType(context, node.checkType, bindings);
  const target = source && concreteType(context, node.extendsType, bindings);
  if (!source || !target || source.flags & (ts.TypeFlags.Any | ts.TypeFlags.Never)) return undefined;
  const known = assignable.get(target) ?? new Map<Type, boolean>();
  assignable.set(target, known);
  const results = unionMembers(context, source).map((member) => {
    if (!known.has(member)) known.set(member, checker.isTypeAssignableTo(member, target));
    return known.get(member);
  });
  if (!results.includes(true)) return false;
  // The syntax of an optional property lacks its `undefined`, which fails a test that is not distributive.
  return !results.includes(false) && ts.isTypeReferenceNode(node.checkType) ? true : undefined;
}

function concreteType(context: TypeContext, node: Ast.TypeNode, bindings: TypeBindings): Type | undefined {
  const bound = boundSyntax(context, node, bindings);
  if (bound) return bound.node && concreteType(context, bound.node, bound.bindings);
  return isGeneric(context, node) ? undefined : context.checker.getTypeFromTypeNode(node);
}

const generic = new WeakMap<Ast.Node, boolean>();

function isGeneric(context: TypeContext, node: Ast.Node): boolean {
  const { ts } = context;
  const search = (each: Ast.Node): boolean =>
    ts.isInferTypeNode(each) ||
    each.kind === ts.SyntaxKind.ThisType ||
    targetsOf(context, each).some(({ kind }) => kind === ts.SyntaxKind.TypeParameter) ||
    ts.forEachChild(each, search) === true;
  if (!generic.has(node)) generic.set(node, search(node));
  return generic.get(node) === true;
}
