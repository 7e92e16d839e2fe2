// Recognises filters and tags by properties of their types, which survive any renaming or re-export.
import type TS from "typescript";
import type { Compiler } from "../backends/ts5/internals";
import type { Notation } from "../notation/code";
import type { Source } from "../codegen/validator/validator";

const FILTER_MARK = "~weft/filter";
const TAG_MARK = "~weft/tag";
const TYPED_MARK = "~weft/typed";
const DECORATOR_MARK = "~weft/decorator";
const SOURCES: readonly Source[] = ["value", "json", "fields", "multipart"];

/** Whether `file` may declare one of the marks. A library's declarations can spell one out, with no import. */
export function declaresMarks(file: TS.SourceFile): boolean {
  return file.text.includes("~weft/");
}

/** Whether a value of `type` is a filter: `Filter<T> | undefined` is one "sometimes". */
export function isFilter(
  ts: Compiler,
  checker: TS.TypeChecker,
  type: TS.Type,
): "always" | "sometimes" | "never" {
  const members = membersOf(ts, checker, type);
  const filters = members.filter((member) => markOf(ts, checker, member, FILTER_MARK));
  if (filters.length === 0) return "never";
  return filters.length === members.length ? "always" : "sometimes";
}

/** For a type that may be a filter, the declaration of its mark, which is in this package. */
export function filterDeclaration(
  ts: Compiler,
  checker: TS.TypeChecker,
  type: TS.Type,
): TS.Declaration | undefined {
  const marks = membersOf(ts, checker, type).map((member) => markOf(ts, checker, member, FILTER_MARK));
  return marks.find(Boolean)?.declarations?.[0];
}

/** The notation that `tag` starts, if it is one of ours. */
export function notationOf(ts: Compiler, checker: TS.TypeChecker, tag: TS.Expression): Notation | undefined {
  const names = membersOf(ts, checker, checker.getTypeAtLocation(tag)).map((member) => {
    const mark = markOf(ts, checker, member, TAG_MARK);
    const name = mark && checker.getNonNullableType(checker.getTypeOfSymbol(mark));
    return name?.isStringLiteral() ? name.value : undefined;
  });
  return (["route", "chain"] as const).find((notation) => names.every((name) => name === notation));
}

/** For a function such as `body.json`, which is passed a validator for its type argument: what it reads. */
export function typedSource(
  ts: Compiler,
  checker: TS.TypeChecker,
  callee: TS.Expression,
): Source | undefined {
  const marks = membersOf(ts, checker, checker.getTypeAtLocation(callee)).flatMap((member) => {
    const mark = markOf(ts, checker, member, TYPED_MARK);
    return mark ? membersOf(ts, checker, checker.getTypeOfSymbol(mark)) : [];
  });
  return SOURCES.findLast((source) => marks.some((mark) => mark.isStringLiteral() && mark.value === source));
}

/** For a decorator that takes a path: an HTTP method, "router" or "mount". */
export function decoratorRole(
  ts: Compiler,
  checker: TS.TypeChecker,
  callee: TS.Expression,
): string | undefined {
  const mark = markOf(ts, checker, checker.getTypeAtLocation(callee), DECORATOR_MARK);
  const roles = mark ? membersOf(ts, checker, checker.getTypeOfSymbol(mark)) : [];
  return roles.find((role) => role.isStringLiteral())?.value;
}

/** The tuples that a filter may extract. */
export function filterValues(ts: Compiler, checker: TS.TypeChecker, type: TS.Type): TS.Type[] {
  return membersOf(ts, checker, type).flatMap((member) => {
    const mark = markOf(ts, checker, member, FILTER_MARK);
    const values = mark && checker.getTypeOfSymbol(mark).getProperty("values");
    return values ? membersOf(ts, checker, checker.getTypeOfSymbol(values)) : [];
  });
}

/** The members of a union. A type parameter counts as its constraint. */
export function membersOf(ts: Compiler, checker: TS.TypeChecker, type: TS.Type): readonly TS.Type[] {
  const isCompound = type.flags & (ts.TypeFlags.Instantiable | ts.TypeFlags.UnionOrIntersection);
  const known = (isCompound ? checker.getBaseConstraintOfType(type) : undefined) ?? type;
  return known.isUnion() ? known.types : [known];
}

function markOf(ts: Compiler, checker: TS.TypeChecker, type: TS.Type, mark: string): TS.Symbol | undefined {
  const hasProperties = type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection);
  return hasProperties ? checker.getPropertyOfType(type, mark) : undefined;
}
