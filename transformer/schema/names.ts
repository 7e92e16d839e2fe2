// Names schema definitions, for example `Todo`, `Page_Todo` and `Page_TodoList`.
import type { Type, TypeSymbol } from "../compiler/checker";
import type { TypeContext } from "../compiler/program";
import { argumentsOf, isFromLibrary, extendsGlobalClass, primitiveIn, unionMembers } from "./type-queries";
import { sortTypes } from "./order";

const MAX_NAME_LENGTH = 80;

/** Replaces punctuation, so that the name can be part of an identifier. Letters of any script are kept. */
export function cleanName(name: string): string {
  return name.replace(/\P{ID_Continue}/gu, "_");
}

/** Whether a type is too simple to need its own definition, such as `string` or `Date | null`. */
export function isTrivial(context: TypeContext, type: Type): boolean {
  const { ts } = context;
  const members = unionMembers(context, type).filter(
    ({ flags }) => !(flags & (ts.TypeFlags.Null | ts.TypeFlags.VoidLike | ts.TypeFlags.BooleanLiteral)),
  );
  const isEnum = ((type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.Enum) !== 0;
  const isScalar = (member: Type): boolean =>
    primitiveIn(context, member) !== undefined ||
    !(member.flags & ts.TypeFlags.StructuredType) ||
    extendsGlobalClass(context, member, "Date") ||
    extendsGlobalClass(context, member, "Blob");
  return !isEnum && members.length <= 1 && members.every(isScalar);
}

/**
 * Returns the alias, interface, class or enum that names a type. Built-in ones such as `Partial` are ignored.
 */
export function namingSymbol(context: TypeContext, type: Type): TypeSymbol | undefined {
  const { Interface, Class, Enum, TypeAlias } = context.ts.SymbolFlags;
  return [type.aliasSymbol, type.getSymbol()].find(
    (symbol) =>
      symbol &&
      symbol.flags & (Interface | Class | Enum | TypeAlias) &&
      !symbol.name.startsWith("__") &&
      !symbol.declarations?.some((node) => isFromLibrary(context, node)),
  );
}

/**
 * Returns undefined if the type or one of its type arguments has no name. `aliases` are the names of the
 * constrained aliases among the arguments, which the checker has reduced to primitives.
 */
export function nameOf(
  context: TypeContext,
  type: Type,
  aliases: readonly string[] = [],
  depth = 0,
): string | undefined {
  const symbol = namingSymbol(context, type);
  if (!symbol) return undefined;
  const [declaration] = symbol.declarations ?? [];
  // The symbol of a default export is called "default".
  const written = declaration && context.ts.getNameOfDeclaration(declaration);
  const base = written && context.ts.isIdentifier(written) ? written.text : symbol.name;
  const given = argumentsOf(context, type).filter(
    (each) => aliases.length === 0 || !isTrivial(context, each),
  );
  return join([base, ...given.map((each) => argumentName(context, each, depth + 1)), ...aliases], "_");
}

function argumentName(context: TypeContext, type: Type, depth: number): string | undefined {
  const { ts, checker } = context;
  if (depth > 4) return undefined;
  const inner = (each: Type): string | undefined => argumentName(context, each, depth + 1);
  if (namingSymbol(context, type)) return nameOf(context, type, [], depth);
  if (type.isStringLiteral() || type.isNumberLiteral()) return String(type.value);
  if (checker.isArrayType(type)) return join([...argumentsOf(context, type).map(inner), "List"], "");
  if (type.isUnion() && !(type.flags & ts.TypeFlags.Boolean))
    return join(sortTypes(context, type.types).map(inner), "Or");
  if (type.aliasSymbol) return join([type.aliasSymbol.name, ...argumentsOf(context, type).map(inner)], "_");
  if (extendsGlobalClass(context, type, "Date")) return "Date";
  const isKeyword = !(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection));
  return isKeyword ? checker.typeToString(type) : undefined;
}

function join(parts: readonly (string | undefined)[], separator: string): string | undefined {
  const name = parts.join(separator);
  return parts.includes(undefined) || name.length > MAX_NAME_LENGTH ? undefined : cleanName(name);
}
