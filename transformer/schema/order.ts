// Sorts types and properties deterministically. The checker orders union members, and the properties of a
// type mapped over a union, by when it first saw them, which varies between builds.
import { createHash } from "node:crypto";
import { basename } from "node:path";
import type * as Ast from "../compiler/ast";
import type { Type, TypeSymbol } from "../compiler/checker";
import type { TypeContext } from "../compiler/program";
import { argumentsOf, isCallable } from "./type-queries";

/** Types that are identical to this depth keep the checker's order. */
const MAX_DEPTH = 6;

const stems = new WeakMap<Ast.SourceFile, string>();
const fingerprints = new WeakMap<Type, string[]>();

export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

/**
 * A sort key of base file name and position. It ignores the directory and the extension, including `.d.ts`.
 */
function declarationKey(symbol: TypeSymbol | undefined): string {
  const keys = (symbol?.declarations ?? []).map(
    (node) => `${stemOf(node.getSourceFile())} ${String(node.pos).padStart(9, "0")}`,
  );
  return keys.sort()[0] ?? "~";
}

function stemOf(file: Ast.SourceFile): string {
  let stem = stems.get(file);
  if (stem === undefined) stems.set(file, (stem = basename(file.fileName).replace(/(?:\.d)?\.\w+$/, "")));
  return stem;
}

export function sortProperties(properties: readonly TypeSymbol[]): TypeSymbol[] {
  return properties
    .map((property) => ({ property, key: `${declarationKey(property)} ${property.name}` }))
    .sort((a, b) => compareText(a.key, b.key))
    .map(({ property }) => property);
}

export function sortTypes(context: TypeContext, types: readonly Type[]): Type[] {
  const { EnumLiteral } = context.ts.TypeFlags;
  return [...types].sort((a, b) => {
    if (a.isNumberLiteral() && b.isNumberLiteral() && !((a.flags | b.flags) & EnumLiteral))
      return a.value - b.value;
    for (let depth = 0; depth <= MAX_DEPTH; depth++) {
      const order = compareText(fingerprintOf(context, a, depth), fingerprintOf(context, b, depth));
      if (order !== 0) return order;
    }
    return compareText(
      declarationKey(a.aliasSymbol ?? a.getSymbol()),
      declarationKey(b.aliasSymbol ?? b.getSymbol()),
    );
  });
}

/** A fingerprint of a type's structure down to `depth` levels. */
function fingerprintOf(context: TypeContext, type: Type, depth: number): string {
  const known = fingerprints.get(type) ?? [];
  fingerprints.set(type, known);
  return (known[depth] ??=
    depth === 0
      ? labelOf(context, type)
      : createHash("sha256")
          .update([labelOf(context, type), ...childFingerprints(context, type, depth - 1)].join())
          .digest("hex"));
}

function labelOf({ ts, checker }: TypeContext, type: Type): string {
  if (type.flags & ts.TypeFlags.EnumLiteral) return `enum ${declarationKey(type.getSymbol())}`;
  if (type.isStringLiteral()) return `literal ${type.value}`;
  if (type.isNumberLiteral()) return `digits ${type.value}`;
  if (!(type.flags & ts.TypeFlags.StructuredType)) return `plain ${checker.typeToString(type)}`;
  return `structure ${(type.aliasSymbol ?? type.getSymbol())?.name ?? ""}`;
}

function childFingerprints(context: TypeContext, type: Type, depth: number): string[] {
  const { ts, checker } = context;
  const fingerprint = (part: Type): string => fingerprintOf(context, part, depth);
  if (type.isUnionOrIntersection()) return type.types.map(fingerprint).sort();
  if (!(type.flags & ts.TypeFlags.Object) || isCallable(type)) return [];
  if (checker.isArrayType(type) || checker.isTupleType(type))
    return argumentsOf(context, type).map(fingerprint);
  const properties = type.getProperties().filter((property) => checker.getSymbolKey(property) === undefined);
  return [
    ...properties.map((property) => `${property.name}:${fingerprint(checker.getTypeOfSymbol(property))}`),
    ...checker
      .getIndexInfosOfType(type)
      .map((info) => `[${fingerprint(info.keyType)}]:${fingerprint(info.type)}`),
  ].sort();
}
