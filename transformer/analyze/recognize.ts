// Recognises filters and tags by properties of their types, which survive any renaming or re-export.
import type * as Ast from "../compiler/ast";
import type { Checker, Type, TypeSymbol } from "../compiler/checker";
import type { Compiler } from "../compiler/syntax";
import type { Notation } from "../notation/code";

/** Starts the name of every property by which a type of ours is known. */
export const MARKER_PREFIX = "~weft/";

const FILTER_MARKER = "~weft/filter";
const TAG_MARKER = "~weft/tag";
const TYPED_MARKER = "~weft/typed";
const DECORATOR_MARKER = "~weft/decorator";

/** Where the values come from: anywhere, a JSON body, text fields, or text fields and files. */
export type InputSource = "value" | "json" | "fields" | "multipart";

const INPUT_SOURCES: readonly InputSource[] = ["value", "json", "fields", "multipart"];

/** Whether a value of `type` is a filter: `Filter<T> | undefined` is one "sometimes". */
export function isFilter(ts: Compiler, checker: Checker, type: Type): "always" | "sometimes" | "never" {
  const members = membersOf(ts, checker, type);
  const filters = members.filter((member) => markerOf(ts, checker, member, FILTER_MARKER));
  if (filters.length === 0) return "never";
  return filters.length === members.length ? "always" : "sometimes";
}

/** For a type that may be a filter, the declaration of its mark, which is in this package. */
export function filterDeclaration(ts: Compiler, checker: Checker, type: Type): Ast.Declaration | undefined {
  const markers = membersOf(ts, checker, type).map((member) => markerOf(ts, checker, member, FILTER_MARKER));
  return markers.find(Boolean)?.declarations?.[0];
}

/** The notation that `tag` starts, if it is one of ours. */
export function notationOf(ts: Compiler, checker: Checker, tag: Ast.Expression): Notation | undefined {
  const names = membersOf(ts, checker, checker.getTypeAtLocation(tag)).map((member) => {
    const marker = markerOf(ts, checker, member, TAG_MARKER);
    const name = marker && checker.getNonNullableType(checker.getTypeOfSymbol(marker));
    return name?.isStringLiteral() ? name.value : undefined;
  });
  return (["route", "chain"] as const).find((notation) => names.every((name) => name === notation));
}

/** For a function such as `body.json`, which is passed a validator for its type argument: what it reads. */
export function typedSource(ts: Compiler, checker: Checker, callee: Ast.Expression): InputSource | undefined {
  const markers = membersOf(ts, checker, checker.getTypeAtLocation(callee)).flatMap((member) => {
    const marker = markerOf(ts, checker, member, TYPED_MARKER);
    return marker ? membersOf(ts, checker, checker.getTypeOfSymbol(marker)) : [];
  });
  return INPUT_SOURCES.findLast((source) =>
    markers.some((marker) => marker.isStringLiteral() && marker.value === source),
  );
}

/** For a decorator that takes a path: an HTTP method, "router" or "mount". */
export function decoratorRole(ts: Compiler, checker: Checker, callee: Ast.Expression): string | undefined {
  const marker = markerOf(ts, checker, checker.getTypeAtLocation(callee), DECORATOR_MARKER);
  const roles = marker ? membersOf(ts, checker, checker.getTypeOfSymbol(marker)) : [];
  return roles.find((role) => role.isStringLiteral())?.value;
}

/** The tuples that a filter may extract. */
export function filterValues(ts: Compiler, checker: Checker, type: Type): Type[] {
  return membersOf(ts, checker, type).flatMap((member) => {
    const marker = markerOf(ts, checker, member, FILTER_MARKER);
    const values = marker && checker.getTypeOfSymbol(marker).getProperty("values");
    return values ? membersOf(ts, checker, checker.getTypeOfSymbol(values)) : [];
  });
}

/** The members of a union. A type parameter counts as its constraint. */
export function membersOf(ts: Compiler, checker: Checker, type: Type): readonly Type[] {
  const isCompound = type.flags & (ts.TypeFlags.Instantiable | ts.TypeFlags.UnionOrIntersection);
  const known = (isCompound ? checker.getBaseConstraintOfType(type) : undefined) ?? type;
  return known.isUnion() ? known.types : [known];
}

function markerOf(ts: Compiler, checker: Checker, type: Type, marker: string): TypeSymbol | undefined {
  const hasProperties = type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection);
  return hasProperties ? checker.getPropertyOfType(type, marker) : undefined;
}
