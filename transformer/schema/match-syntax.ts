// Finds the type nodes that declare each member of a union. The checker's types have lost their aliases, and with
// them doc tags such as `@minLength`, so those are read from the syntax. A leaf is a type node that remains after
// aliases and type operators are expanded: see resolve-syntax.ts.
import type { Type } from "../compiler/checker";
import type { TypeContext } from "../compiler/program";
import { intersectionMembers, isVoidLike, arrayIn, primitiveIn, unionMembers } from "./type-queries";
import { isThirdParty } from "./libraries";
import { argumentConstraints } from "./argument-constraints";
import { resolveLeaves, itemSyntax, indexSyntax, propertySyntax } from "./resolve-syntax";
import { hasConstraintTag, type TypeSyntax } from "./type-syntax";
import { step } from "./work-limit";

/** How deeply two instantiations of a generic type are compared. */
const MAX_DEPTH = 4;

/** Returns a memoised function that finds the leaves for a union member. */
export function matcher(
  context: TypeContext,
  leaves: readonly TypeSyntax[],
): (member: Type) => readonly TypeSyntax[] {
  const exact = new Map<Type, TypeSyntax[]>();
  for (const leaf of leaves) {
    const type = typeOf(context, leaf);
    for (const each of type ? unionMembers(context, type) : [])
      exact.set(each, [...(exact.get(each) ?? []), leaf]);
  }

  function find(member: Type): readonly TypeSyntax[] {
    const primitive = primitiveIn(context, member);
    const same = exact.get(member) ?? exact.get(primitive ?? arrayIn(context, member) ?? member) ?? [];
    if (primitive) return same;
    const alike = leaves.filter((leaf) => !same.includes(leaf) && isAlike(context, leaf, member));
    if (same.length === 0 && alike.length <= 1) return alike;
    const instances = member.isIntersection()
      ? []
      : alike.filter((leaf) => isInstance(context, leaf, member, 0));
    return same.length + instances.length > 0 ? [...same, ...instances] : alike.slice(0, 1);
  }

  const found = new Map<Type, readonly TypeSyntax[]>();
  return (member) => {
    const matched = found.get(member) ?? withoutGuesses(context, find(member));
    found.set(member, matched);
    return matched;
  };
}

/**
 * A library's conditional type may have a branch such as `T extends String ? string : ...` that could not be ruled
 * out. Beside `Email`, that `string` would accept every string, so the constrained leaves win.
 */
function withoutGuesses(context: TypeContext, leaves: readonly TypeSyntax[]): readonly TypeSyntax[] {
  const { ts } = context;
  const isGuess = ({ node, docNodes }: TypeSyntax): boolean =>
    node !== undefined &&
    isThirdParty(node) &&
    // The result of `toJSON` is known to apply.
    !ts.isFunctionLike(node.parent) &&
    docNodes.some((each) => ts.isTypeAliasDeclaration(each) && ts.isConditionalTypeNode(each.type));
  if (leaves.length < 2 || !leaves.some(isGuess)) return leaves;
  const constraintsOf = (leaf: TypeSyntax): number =>
    new Set(leaf.docNodes.filter((docNode) => hasConstraintTag(context, docNode))).size +
    Math.min(1, argumentConstraints(context, [leaf]).length);
  const counts = leaves.map(constraintsOf);
  const most = Math.max(...counts);
  return leaves.filter((leaf, index) => counts[index] === most || !isGuess(leaf));
}

/** Inside a generic declaration, the result still contains the type parameters. */
function typeOf({ checker }: TypeContext, { node }: TypeSyntax): Type | undefined {
  return node && checker.getTypeFromTypeNode(node);
}

/** Whether both are arrays or tuples, or both come from the same declaration. */
function isAlike(context: TypeContext, leaf: TypeSyntax, member: Type): boolean {
  const type = typeOf(context, leaf);
  if (!type) return false;
  if (arrayIn(context, member)) return arrayIn(context, type) !== undefined;
  const symbol = type.getSymbol();
  return symbol !== undefined && intersectionMembers(member).some((part) => part.getSymbol() === symbol);
}

/** Whether `leaf`, with its type parameters substituted, is `member`. */
function isInstance(context: TypeContext, leaf: TypeSyntax, member: Type, depth: number): boolean {
  const { checker } = context;
  const type = typeOf(context, leaf);
  if (!type) return false;
  const core = primitiveIn(context, member) ?? member;
  if (unionMembers(context, type).some((each) => each === member || each === core)) return true;
  if (!isAlike(context, leaf, member)) return false;
  if (depth >= MAX_DEPTH) return true;

  const covers = (syntax: TypeSyntax | undefined, actual: Type): boolean => {
    const inner = syntax ? resolveLeaves(context, syntax) : [];
    return unionMembers(context, actual).every(
      (each) =>
        isVoidLike(context, each) ||
        inner.some((one) => step(() => isInstance(context, one, each, depth + 1))),
    );
  };
  const list = arrayIn(context, member);
  if (list) {
    const items = checker.getTypeArguments(list);
    const isSameKind = checker.isTupleType(list) === checker.isTupleType(type);
    return isSameKind && items.every((item, index) => covers(itemSyntax(context, leaf, index), item));
  }
  const [index] = checker.getIndexInfosOfType(member);
  return (
    (!index || covers(indexSyntax(context, index, [leaf])[1], index.type)) &&
    member
      .getProperties()
      .every((each) => covers(propertySyntax(context, each, [leaf]), checker.getTypeOfSymbol(each)))
  );
}
