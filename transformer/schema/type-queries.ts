// Predicates and accessors for a single checker type.
import type * as Ast from "../compiler/ast";
import type { Type, TypeReference, TypeSymbol } from "../compiler/checker";
import type { TypeContext } from "../compiler/program";

export const INT_MARKER = "~weft/int";

/** The members of a union, or the type alone. `never` has none. */
export function unionMembers({ ts }: TypeContext, type: Type): readonly Type[] {
  if (type.flags & ts.TypeFlags.Never) return [];
  return type.isUnion() ? type.types : [type];
}

export function intersectionMembers(type: Type): readonly Type[] {
  return type.isIntersection() ? type.types : [type];
}

/** Returns the primitive part of a type, looking through brands. */
export function primitiveIn({ ts }: TypeContext, type: Type): Type | undefined {
  const { StringLike, NumberLike, BigIntLike, BooleanLike, ESSymbolLike, Null } = ts.TypeFlags;
  const primitive = StringLike | NumberLike | BigIntLike | BooleanLike | ESSymbolLike | Null;
  return intersectionMembers(type).find(({ flags }) => flags & primitive);
}

/** Returns the array or tuple part of a type, looking through brands and interfaces that extend one. */
export function arrayIn(context: TypeContext, type: Type): TypeReference | undefined {
  const { checker } = context;
  for (const part of intersectionMembers(type)) {
    if (checker.isArrayType(part) || checker.isTupleType(part)) return part as TypeReference;
    const base = part.getBaseTypes()?.find((each) => arrayIn(context, each));
    if (base) return arrayIn(context, base);
  }
  return undefined;
}

/** Whether `type` is the global class `name`, or extends it. */
export function extendsGlobalClass(context: TypeContext, type: Type, name: string): boolean {
  return ancestorsOf(type).some(
    (symbol) => symbol.name === name && symbol.declarations?.some((node) => isAmbient(context, node)),
  );
}

/** Cached, because each type is tested against several classes. */
const ancestors = new WeakMap<Type, readonly TypeSymbol[]>();

/** The symbols of a type, or of the parts of an intersection, and of all that they extend. */
function ancestorsOf(type: Type): readonly TypeSymbol[] {
  let found = ancestors.get(type);
  if (found) return found;
  const symbols = new Set<TypeSymbol>();
  for (const part of intersectionMembers(type)) {
    const symbol = part.getSymbol();
    if (symbol) symbols.add(symbol);
    const declared = (part as Partial<TypeReference>).target ?? part;
    for (const base of declared.getBaseTypes() ?? []) for (const each of ancestorsOf(base)) symbols.add(each);
  }
  ancestors.set(type, (found = [...symbols]));
  return found;
}

/** Also accepts Node's type packages, which declare `Response` and `File` in their own modules. */
function isAmbient(context: TypeContext, node: Ast.Node): boolean {
  return (
    isFromLibrary(context, node) || /\/(?:@types\/node|undici-types)\//.test(node.getSourceFile().fileName)
  );
}

export function isFromLibrary({ program }: TypeContext, node: Ast.Node): boolean {
  return program.isDefaultLibrary(node.getSourceFile());
}

export function isCallable(type: Type): boolean {
  return type.getCallSignatures().length + type.getConstructSignatures().length > 0;
}

export function isVoidLike({ ts }: TypeContext, type: Type): boolean {
  return (type.flags & ts.TypeFlags.VoidLike) !== 0;
}

/** Whether `JSON.stringify` omits a value of this type. */
export function isOmittedFromJson(context: TypeContext, type: Type): boolean {
  const isSymbol = (type.flags & context.ts.TypeFlags.ESSymbolLike) !== 0;
  return (
    isVoidLike(context, type) || isSymbol || isCallable(type) || extendsGlobalClass(context, type, "Function")
  );
}

/** Whether `JSON.stringify` may omit a value of this type, or what its `toJSON` returns. */
export function mayBeOmittedFromJson(context: TypeContext, type: Type): boolean {
  return unionMembers(context, type).some((member) => {
    if (isOmittedFromJson(context, member)) return true;
    if (primitiveIn(context, member)) return false;
    const written = propertyType(context, member, "toJSON")?.getCallSignatures()[0]?.getReturnType();
    return written && unionMembers(context, written).some((each) => isOmittedFromJson(context, each));
  });
}

export function propertyType({ checker }: TypeContext, type: Type, name: string): Type | undefined {
  const property = checker.getPropertyOfType(type, name);
  return property && checker.getTypeOfSymbol(property);
}

/** The type arguments of an alias, or else of an interface, a class or an array. */
export function argumentsOf({ checker }: TypeContext, type: Type): readonly Type[] {
  if (type.aliasSymbol) return type.aliasTypeArguments ?? [];
  const { target } = type as Partial<TypeReference>;
  if (!target) return [];
  // The checker may append the `this` type.
  return checker.getTypeArguments(type as TypeReference).slice(0, target.typeParameters?.length ?? 0);
}
