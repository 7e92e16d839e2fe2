// The names of definitions: `Todo`, `Page_Todo`, `Page_TodoList`.
import type TS from "typescript";
import { argumentsOf, isFromLibrary, isGlobal, primitiveIn, unionMembers, type Tools } from "./kinds";
import { sortTypes } from "./order";

const LONGEST = 80;

/** OpenAPI allows only these characters in the name of a component. */
export function cleanName(name: string): string {
  return name.replace(/[^\w]/g, "_");
}

/** Whether a type says too little to be worth a definition, as `string` or `Date | null` does. */
export function isSlight(tools: Tools, type: TS.Type): boolean {
  const { ts } = tools;
  const members = unionMembers(tools, type).filter(
    ({ flags }) => !(flags & (ts.TypeFlags.Null | ts.TypeFlags.VoidLike | ts.TypeFlags.BooleanLiteral)),
  );
  const isEnum = ((type.getSymbol()?.flags ?? 0) & ts.SymbolFlags.Enum) !== 0;
  const isScalar = (member: TS.Type): boolean =>
    primitiveIn(tools, member) !== undefined ||
    !(member.flags & ts.TypeFlags.StructuredType) ||
    isGlobal(tools, member, "Date") ||
    isGlobal(tools, member, "Blob");
  return !isEnum && members.length <= 1 && members.every(isScalar);
}

/** The alias, interface, class or enum that a type is known by. `Partial` and its like do not count. */
export function namingSymbol(tools: Tools, type: TS.Type): TS.Symbol | undefined {
  const { Interface, Class, Enum, TypeAlias } = tools.ts.SymbolFlags;
  return [type.aliasSymbol, type.getSymbol()].find(
    (symbol) =>
      symbol &&
      symbol.flags & (Interface | Class | Enum | TypeAlias) &&
      !symbol.name.startsWith("__") &&
      !symbol.declarations?.some((node) => isFromLibrary(tools, node)),
  );
}

/**
 * Gives nothing where the type, or an argument of it, has no name. `aliases` are the constrained aliases among
 * the arguments, which the checker has reduced to primitives.
 */
export function nameOf(
  tools: Tools,
  type: TS.Type,
  aliases: readonly string[] = [],
  depth = 0,
): string | undefined {
  const symbol = namingSymbol(tools, type);
  if (!symbol) return undefined;
  const [declaration] = symbol.declarations ?? [];
  // The symbol of a default export is called "default".
  const written = declaration && tools.ts.getNameOfDeclaration(declaration);
  const base = written && tools.ts.isIdentifier(written) ? written.text : symbol.name;
  const given = argumentsOf(tools, type).filter((each) => aliases.length === 0 || !isSlight(tools, each));
  return join([base, ...given.map((each) => argumentName(tools, each, depth + 1)), ...aliases], "_");
}

function argumentName(tools: Tools, type: TS.Type, depth: number): string | undefined {
  const { ts, checker } = tools;
  if (depth > 4) return undefined;
  const inner = (each: TS.Type): string | undefined => argumentName(tools, each, depth + 1);
  if (namingSymbol(tools, type)) return nameOf(tools, type, [], depth);
  if (type.isStringLiteral() || type.isNumberLiteral()) return String(type.value);
  if (checker.isArrayType(type)) return join([...argumentsOf(tools, type).map(inner), "List"], "");
  if (type.isUnion() && !(type.flags & ts.TypeFlags.Boolean))
    return join(sortTypes(tools, type.types).map(inner), "Or");
  if (type.aliasSymbol) return join([type.aliasSymbol.name, ...argumentsOf(tools, type).map(inner)], "_");
  if (isGlobal(tools, type, "Date")) return "Date";
  const isKeyword = !(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection));
  return isKeyword ? checker.typeToString(type) : undefined;
}

function join(parts: readonly (string | undefined)[], separator: string): string | undefined {
  const name = parts.join(separator);
  return parts.includes(undefined) || name.length > LONGEST ? undefined : cleanName(name);
}
