// Pairs the members of a checker's type with the ends of the text that it was written as.
import type { Type } from "../compiler/checker";
import type { TypeContext } from "../compiler/program";
import { intersected, isAbsent, listIn, primitiveIn, unionMembers } from "./kinds";
import { follow, itemOf, writtenIndex, writtenProperty, type Written } from "./written";

/** How far two instances of one generic type are compared. */
const DEEPEST = 4;

/** Gives a function that finds the ends which a member was written as. */
export function matcher(
  context: TypeContext,
  ends: readonly Written[],
): (member: Type) => readonly Written[] {
  const exact = new Map<Type, Written[]>();
  for (const end of ends) {
    const type = typeOf(context, end);
    for (const each of type ? unionMembers(context, type) : [])
      exact.set(each, [...(exact.get(each) ?? []), end]);
  }

  function find(member: Type): readonly Written[] {
    const primitive = primitiveIn(context, member);
    const same = exact.get(member) ?? exact.get(primitive ?? listIn(context, member) ?? member) ?? [];
    if (primitive) return same;
    const alike = ends.filter((end) => !same.includes(end) && isAlike(context, end, member));
    if (same.length === 0 && alike.length <= 1) return alike;
    const instances = member.isIntersection()
      ? []
      : alike.filter((end) => isInstance(context, end, member, 0));
    return same.length + instances.length > 0 ? [...same, ...instances] : alike.slice(0, 1);
  }

  const found = new Map<Type, readonly Written[]>();
  return (member) => {
    const matched = found.get(member) ?? find(member);
    found.set(member, matched);
    return matched;
  };
}

/** Inside a generic type, this still holds the type parameters. */
function typeOf({ checker }: TypeContext, { node }: Written): Type | undefined {
  return node && checker.getTypeFromTypeNode(node);
}

/** Whether both are arrays or tuples, or both come from one declaration. */
function isAlike(context: TypeContext, end: Written, member: Type): boolean {
  const type = typeOf(context, end);
  if (!type) return false;
  if (listIn(context, member)) return listIn(context, type) !== undefined;
  const symbol = type.getSymbol();
  return symbol !== undefined && intersected(member).some((part) => part.getSymbol() === symbol);
}

/** Whether `end`, with its type parameters filled in, is `member`. */
function isInstance(context: TypeContext, end: Written, member: Type, depth: number): boolean {
  const { checker } = context;
  const type = typeOf(context, end);
  if (!type) return false;
  const core = primitiveIn(context, member) ?? member;
  if (unionMembers(context, type).some((each) => each === member || each === core)) return true;
  if (!isAlike(context, end, member)) return false;
  if (depth >= DEEPEST) return true;

  const covers = (written: Written | undefined, actual: Type): boolean => {
    const inner = written ? follow(context, written) : [];
    return unionMembers(context, actual).every(
      (each) => isAbsent(context, each) || inner.some((one) => isInstance(context, one, each, depth + 1)),
    );
  };
  const list = listIn(context, member);
  if (list) {
    const items = checker.getTypeArguments(list);
    const isSameKind = checker.isTupleType(list) === checker.isTupleType(type);
    return isSameKind && items.every((item, index) => covers(itemOf(context, end, index), item));
  }
  const [index] = checker.getIndexInfosOfType(member);
  return (
    (!index || covers(writtenIndex(context, index, [end])[1], index.type)) &&
    member
      .getProperties()
      .every((each) => covers(writtenProperty(context, each, [end]), checker.getTypeOfSymbol(each)))
  );
}
