// Recognises filters, template tags and decorators by marker properties on their types. Unlike names, markers
// survive renaming and re-exporting.
import type * as Ast from "../compiler/ast";
import type { Checker, Type, TypeReference, TypeSymbol } from "../compiler/checker";
import type { Compiler } from "../compiler/syntax";
import type { Notation } from "../notation/code";

/** The prefix of every marker property's name. */
export const MARKER_PREFIX = "~weft/";

const FILTER_MARKER = "~weft/filter";
const TAG_MARKER = "~weft/tag";
const TYPED_MARKER = "~weft/typed";
const DECORATOR_MARKER = "~weft/decorator";

/** Where a validator's input comes from: any value, a JSON body, text fields, or text fields and files. */
export type InputSource = "value" | "json" | "fields" | "multipart";

const INPUT_SOURCES: readonly InputSource[] = ["value", "json", "fields", "multipart"];

/** Whether a value of `type` is a filter. For `Filter<T> | undefined` the result is "sometimes". */
export function isFilter(ts: Compiler, checker: Checker, type: Type): "always" | "sometimes" | "never" {
  const members = membersOf(ts, checker, type);
  const filters = members.filter((member) => {
    // Each route has its own `Filter<T>`, and one lookup in the generic type serves them all.
    const { target } = member as Partial<TypeReference>;
    const inGeneric = target?.typeParameters && markerOf(ts, checker, target, FILTER_MARKER);
    return inGeneric ?? markerOf(ts, checker, member, FILTER_MARKER);
  });
  if (filters.length === 0) return "never";
  return filters.length === members.length ? "always" : "sometimes";
}

/** If `type` may be a filter, returns the declaration of its marker property, which is in this package. */
export function filterDeclaration(ts: Compiler, checker: Checker, type: Type): Ast.Declaration | undefined {
  const markers = membersOf(ts, checker, type).map((member) => markerOf(ts, checker, member, FILTER_MARKER));
  return markers.find(Boolean)?.declarations?.[0];
}

/** Returns the notation of a template tag, or undefined if the tag is neither `route` nor `chain`. */
export function notationOf(ts: Compiler, checker: Checker, tag: Ast.Expression): Notation | undefined {
  const name = taggedAs(ts, checker, tag);
  return name === "formatErrors" ? undefined : name;
}

/** Returns which of the functions that have a tag marker `callee` is, if any. */
export function taggedAs(
  ts: Compiler,
  checker: Checker,
  callee: Ast.Expression,
): Notation | "formatErrors" | undefined {
  const names = membersOf(ts, checker, checker.getTypeAtLocation(callee)).map((member) => {
    const marker = markerOf(ts, checker, member, TAG_MARKER);
    const name = marker && checker.getNonNullableType(checker.getTypeOfSymbol(marker));
    return name?.isStringLiteral() ? name.value : undefined;
  });
  return (["route", "chain", "formatErrors"] as const).find((tag) => names.every((name) => name === tag));
}

/** If `callee` takes a generated validator, as `body.json` does, returns the source of its input. */
export function typedSource(ts: Compiler, checker: Checker, callee: Ast.Expression): InputSource | undefined {
  const markers = membersOf(ts, checker, checker.getTypeAtLocation(callee)).flatMap((member) => {
    const marker = markerOf(ts, checker, member, TYPED_MARKER);
    return marker ? membersOf(ts, checker, checker.getTypeOfSymbol(marker)) : [];
  });
  return INPUT_SOURCES.findLast((source) =>
    markers.some((marker) => marker.isStringLiteral() && marker.value === source),
  );
}

/** If `callee` is a decorator that takes a path, returns its role: an HTTP method, "router" or "mount". */
export function decoratorRole(ts: Compiler, checker: Checker, callee: Ast.Expression): string | undefined {
  const marker = markerOf(ts, checker, checker.getTypeAtLocation(callee), DECORATOR_MARKER);
  const roles = marker ? membersOf(ts, checker, checker.getTypeOfSymbol(marker)) : [];
  return roles.find((role) => role.isStringLiteral())?.value;
}

/** Returns the tuple types that a filter may extract. */
export function filterValues(ts: Compiler, checker: Checker, type: Type): Type[] {
  return membersOf(ts, checker, type).flatMap((member) => {
    const marker = markerOf(ts, checker, member, FILTER_MARKER);
    const values = marker && checker.getTypeOfSymbol(marker).getProperty("values");
    return values ? membersOf(ts, checker, checker.getTypeOfSymbol(values)) : [];
  });
}

/** Returns the members of a union, or the type itself. A type parameter is replaced by its constraint. */
export function membersOf(ts: Compiler, checker: Checker, type: Type): readonly Type[] {
  const isCompound = type.flags & (ts.TypeFlags.Instantiable | ts.TypeFlags.UnionOrIntersection);
  const known = (isCompound ? checker.getBaseConstraintOfType(type) : undefined) ?? type;
  return known.isUnion() ? known.types : [known];
}

function markerOf(ts: Compiler, checker: Checker, type: Type, marker: string): TypeSymbol | undefined {
  const hasProperties = type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection);
  return hasProperties ? checker.getPropertyOfType(type, marker) : undefined;
}
