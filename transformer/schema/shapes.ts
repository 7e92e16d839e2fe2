// Reads a type that is no union.
import type { CompoundType, TemplateLiteralType, TupleType, Type, TypeReference } from "../compiler/checker";
import {
  INT_MARK,
  intersected,
  isCallable,
  isFromLibrary,
  isGlobal,
  listIn,
  primitiveIn,
  propertyType,
  unionMembers,
} from "./kinds";
import { NULL, unionOf, UNKNOWN, type Constraint, type Model } from "./model";
import { readObject } from "./objects";
import { readType } from "./read";
import type { Reading } from "./reading";
import { templatePattern } from "./template-pattern";
import { itemOf, writtenAs, type Written } from "./written";

/** `ends` are the ways in which the type may have been written, the likeliest first. */
export function readShape(reading: Reading, type: Type, ends: readonly Written[]): Model {
  const { context, direction } = reading;
  const { ts, checker } = context;
  if (type.flags & ts.TypeFlags.Unknown) return UNKNOWN;
  if (type.flags & ts.TypeFlags.Any) {
    // An `any` that someone wrote is a choice. Any other is an inference that failed.
    const isWritten = ends.some(
      ({ node }) => node?.kind === ts.SyntaxKind.AnyKeyword && !isFromLibrary(context, node),
    );
    if (isWritten && !reading.isAtRoot) return UNKNOWN;
    const problem = "its type is 'any'. Give it a type, or write 'unknown' to accept every value.";
    return reading.refuse(problem, checker.isErrorType(type));
  }
  const { Instantiable, TemplateLiteral, StringMapping } = ts.TypeFlags;
  const generic = intersected(type).find(
    ({ flags }) => flags & Instantiable & ~(TemplateLiteral | StringMapping),
  );
  if (generic) return refuseGeneric(reading, generic);

  const primitive = primitiveIn(context, type);
  if (primitive)
    return readPrimitive(reading, primitive, checker.getPropertyOfType(type, INT_MARK) !== undefined);
  if (isGlobal(context, type, "Date")) return { kind: "date" };
  if (direction === "input" && isGlobal(context, type, "Blob")) return { kind: "file" };
  if (isCallable(type) || isGlobal(context, type, "Function")) {
    return reading.refuse(
      "it is a function, which a request cannot hold. Leave it out, for example with Omit.",
    );
  }
  const written =
    direction === "output" && propertyType(context, type, "toJSON")?.getCallSignatures()[0]?.getReturnType();
  if (written)
    return written === type
      ? UNKNOWN
      : reading.at("", () => readType(reading, written, writtenAs(undefined)));

  const list = listIn(context, type);
  if (!list) return readObject(reading, type, ends);
  return type.isIntersection() ? readJoinedList(reading, type, list, ends) : readList(reading, list, ends);
}

/** `{ items: A[] } & { items: B[] }` has items that are both. `first` is the first list among the parts. */
function readJoinedList(
  reading: Reading,
  type: CompoundType,
  first: TypeReference,
  ends: readonly Written[],
): Model {
  const { context } = reading;
  const { checker } = context;
  const lists = type.types.flatMap((part) => listIn(context, part) ?? []);
  const [tuple, ...otherTuples] = lists.filter((list) => checker.isTupleType(list));
  const namesItems = type.types.some(
    (part) =>
      !listIn(context, part) && part.getProperties().some(({ name }) => /^(?:\d+|length)$/.test(name)),
  );
  const itemTypes = new Set(lists.map((list) => list.getNumberIndexType()));
  if (namesItems || otherTuples.length > 0 || (tuple && itemTypes.size > 1)) {
    return reading.refuse(
      `'${checker.typeToString(type)}' describes its items in more ways than one. Write one tuple, such as [T, ...T[]].`,
    );
  }
  return readList(reading, tuple ?? first, ends, itemTypes.size > 1 ? type.getNumberIndexType() : undefined);
}

export function refuseGeneric(reading: Reading, type: Type): Model {
  return reading.refuse(
    `'${reading.context.checker.typeToString(type)}' depends on a type parameter, which is not known when this line is compiled. ` +
      "Take a schema as a parameter, and let each caller pass schema<TheirType>().",
  );
}

function readPrimitive(reading: Reading, type: Type, isInt: boolean): Model {
  const { ts, checker } = reading.context;
  const { flags } = type;
  if (flags & ts.TypeFlags.Null) return NULL;
  if (type.isStringLiteral() || type.isNumberLiteral()) return { kind: "literal", values: [type.value] };
  if (flags & ts.TypeFlags.BooleanLiteral)
    return { kind: "literal", values: [checker.typeToString(type) === "true"] };
  if (flags & ts.TypeFlags.String) return { kind: "string", constraints: [] };
  if (flags & ts.TypeFlags.Number) return { kind: isInt ? "integer" : "number", constraints: [] };

  const shown = checker.typeToString(type);
  if (flags & ts.TypeFlags.StringLike) {
    const value =
      flags & ts.TypeFlags.TemplateLiteral
        ? templatePattern(reading.context, type as TemplateLiteralType)
        : undefined;
    if (value === undefined)
      reading.refuse(`no pattern is known for '${shown}'. Use a string with @pattern.`);
    return { kind: "string", constraints: value === undefined ? [] : [{ keyword: "pattern", value }] };
  }
  if (flags & ts.TypeFlags.NumberLike) {
    return reading.refuse(
      `the value of '${shown}' is computed. Give each member of the enum a literal value.`,
    );
  }
  return reading.refuse(`JSON has no '${shown}'. Use a string or Int, and convert it in the handler.`);
}

/** `joined` stands in for the type of an array's items. */
function readList(reading: Reading, type: TypeReference, ends: readonly Written[], joined?: Type): Model {
  const { context } = reading;
  const { ts, checker } = context;
  const { Optional, Required, Variable, Variadic, Rest } = ts.ElementFlags;
  const flags = checker.isTupleType(type) ? (type.target as TupleType).elementFlags : [Rest];
  if (flags.some((flag) => flag & Variadic)) return refuseGeneric(reading, type);
  if (flags.slice(0, -1).some((flag) => flag & Variable)) {
    reading.refuse("JSON Schema cannot describe items after a rest element. Put the rest element last.");
    return { kind: "array", leading: [], rest: UNKNOWN, constraints: [] };
  }

  const types = joined ? [joined] : checker.getTypeArguments(type).slice(0, flags.length);
  const items = types.map((item, index) => {
    const flag = flags[index] ?? Rest;
    const written = ends.map((end) => itemOf(context, end, index)).find(Boolean) ?? writtenAs(undefined);
    const model = reading.at(flag & Rest ? "[]" : `[${index}]`, () => readType(reading, item, written));
    const hasGaps = reading.present(item).length < unionMembers(context, item).length && !(flag & Optional);
    return reading.direction === "output" && hasGaps ? unionOf([model, NULL]) : model;
  });
  const hasRest = flags.some((flag) => flag & Rest);
  const least = flags.filter((flag) => flag & Required).length;
  const constraints: Constraint[] = least > 0 ? [{ keyword: "minItems", value: least }] : [];
  return hasRest
    ? { kind: "array", leading: items.slice(0, -1), rest: items.at(-1), constraints }
    : {
        kind: "array",
        leading: items,
        constraints: [...constraints, { keyword: "maxItems", value: items.length }],
      };
}
