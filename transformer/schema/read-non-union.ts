// Converts a type that is not a union to a model. Objects are passed on to read-object.ts.
import type { CompoundType, TemplateLiteralType, TupleType, Type, TypeReference } from "../compiler/checker";
import {
  INT_MARKER,
  intersectionMembers,
  isCallable,
  isFromLibrary,
  extendsGlobalClass,
  arrayIn,
  mayBeOmittedFromJson,
  primitiveIn,
  propertyType,
} from "./type-queries";
import { NULL, unionOf, UNKNOWN, type Constraint, type Model } from "./model";
import { readObject } from "./read-object";
import { readType } from "./read-type";
import type { TypeReader } from "./type-reader";
import { templatePattern } from "./template-pattern";
import { itemSyntax } from "./resolve-syntax";
import { syntaxOf, type TypeSyntax } from "./type-syntax";

/** `leaves` is the syntax that may have declared the type, most likely first. */
export function readNonUnion(reader: TypeReader, type: Type, leaves: readonly TypeSyntax[]): Model {
  const { context, direction } = reader;
  const { ts, checker } = context;
  if (type.flags & ts.TypeFlags.Unknown) return UNKNOWN;
  if (type.flags & ts.TypeFlags.Any) {
    // An explicit `any` is deliberate. Any other comes from failed inference.
    const isWritten = leaves.some(
      ({ node }) => node?.kind === ts.SyntaxKind.AnyKeyword && !isFromLibrary(context, node),
    );
    if (direction === "output" || (isWritten && !reader.isAtRoot)) return UNKNOWN;
    const problem = "its type is 'any'. Give it a type, or write 'unknown' to accept every value.";
    return reader.unsupported(problem, checker.isErrorType(type));
  }
  const { Instantiable, TemplateLiteral, StringMapping } = ts.TypeFlags;
  const generic = intersectionMembers(type).find(
    ({ flags }) => flags & Instantiable & ~(TemplateLiteral | StringMapping),
  );
  if (generic) return unsupportedGeneric(reader, generic);

  const primitive = primitiveIn(context, type);
  if (primitive)
    return readPrimitive(reader, primitive, checker.getPropertyOfType(type, INT_MARKER) !== undefined);
  if (extendsGlobalClass(context, type, "Date")) return { kind: "date" };
  if (direction === "input" && extendsGlobalClass(context, type, "Blob")) return { kind: "file" };
  if (isCallable(type) || extendsGlobalClass(context, type, "Function")) {
    return reader.unsupported(
      "it is a function, which a request cannot hold. Leave it out, for example with Omit.",
    );
  }
  const written =
    direction === "output" && propertyType(context, type, "toJSON")?.getCallSignatures()[0]?.getReturnType();
  if (written)
    return written === type ? UNKNOWN : reader.at("", () => readType(reader, written, syntaxOf(undefined)));

  const list = arrayIn(context, type);
  if (!list) return readObject(reader, type, leaves);
  return type.isIntersection()
    ? readArrayIntersection(reader, type, list, leaves)
    : readArray(reader, list, leaves);
}

/** The items of `A[] & B[]` must be both `A` and `B`. `first` is the first array in the intersection. */
function readArrayIntersection(
  reader: TypeReader,
  type: CompoundType,
  first: TypeReference,
  leaves: readonly TypeSyntax[],
): Model {
  const { context } = reader;
  const { checker } = context;
  const lists = type.types.flatMap((part) => arrayIn(context, part) ?? []);
  const [tuple, ...otherTuples] = lists.filter((list) => checker.isTupleType(list));
  const namesItems = type.types.some(
    (part) =>
      !arrayIn(context, part) && part.getProperties().some(({ name }) => /^(?:\d+|length)$/.test(name)),
  );
  const itemTypes = new Set(lists.map((list) => list.getNumberIndexType()));
  if (namesItems || otherTuples.length > 0 || (tuple && itemTypes.size > 1)) {
    return reader.unsupported(
      `'${checker.typeToString(type)}' describes its items in more ways than one. Write one tuple, such as [T, ...T[]].`,
    );
  }
  return readArray(
    reader,
    tuple ?? first,
    leaves,
    itemTypes.size > 1 ? type.getNumberIndexType() : undefined,
  );
}

export function unsupportedGeneric(reader: TypeReader, type: Type): Model {
  return reader.unsupported(
    `'${reader.context.checker.typeToString(type)}' depends on a type parameter, which is not known when this line is compiled. ` +
      "Take a schema as a parameter, and let each caller pass schema<TheirType>().",
  );
}

function readPrimitive(reader: TypeReader, type: Type, isInt: boolean): Model {
  const { ts, checker } = reader.context;
  const { flags } = type;
  if (flags & ts.TypeFlags.Null) return NULL;
  if (type.isStringLiteral() || type.isNumberLiteral()) return { kind: "literal", values: [type.value] };
  if (flags & ts.TypeFlags.BooleanLiteral)
    return { kind: "literal", values: [checker.typeToString(type) === "true"] };
  if (flags & ts.TypeFlags.String) return { kind: "string", constraints: [] };
  if (flags & ts.TypeFlags.Number) return { kind: isInt ? "integer" : "number", constraints: [] };
  if (flags & (reader.direction === "input" ? ts.TypeFlags.BigInt : ts.TypeFlags.BigIntLike))
    return { kind: "bigint", constraints: [] };

  const shown = checker.typeToString(type);
  if (flags & ts.TypeFlags.BigIntLike)
    return reader.unsupported(`'${shown}' is a bigint literal. Use bigint, with @minimum and @maximum.`);
  if (flags & ts.TypeFlags.StringLike) {
    const value =
      flags & ts.TypeFlags.TemplateLiteral
        ? templatePattern(reader.context, type as TemplateLiteralType)
        : undefined;
    if (value === undefined)
      reader.unsupported(`no pattern is known for '${shown}'. Use a string with @pattern.`);
    return { kind: "string", constraints: value === undefined ? [] : [{ keyword: "pattern", value }] };
  }
  if (flags & ts.TypeFlags.NumberLike) {
    return reader.unsupported(
      `the value of '${shown}' is computed. Give each member of the enum a literal value.`,
    );
  }
  return reader.unsupported(`JSON has no '${shown}'. Use a string or Int, and convert it in the handler.`);
}

/** `joined`, if given, replaces the array's item type. */
function readArray(
  reader: TypeReader,
  type: TypeReference,
  leaves: readonly TypeSyntax[],
  joined?: Type,
): Model {
  const { context } = reader;
  const { ts, checker } = context;
  const { Required, Variable, Variadic, Rest } = ts.ElementFlags;
  const flags = checker.isTupleType(type) ? (type.target as TupleType).elementFlags : [Rest];
  if (flags.some((flag) => flag & Variadic)) return unsupportedGeneric(reader, type);
  if (flags.slice(0, -1).some((flag) => flag & Variable)) {
    reader.unsupported("JSON Schema cannot describe items after a rest element. Put the rest element last.");
    return { kind: "array", leading: [], rest: UNKNOWN, constraints: [] };
  }

  const types = joined ? [joined] : checker.getTypeArguments(type).slice(0, flags.length);
  const items = types.map((item, index) => {
    const flag = flags[index] ?? Rest;
    const written =
      leaves.map((leaf) => itemSyntax(context, leaf, index)).find(Boolean) ?? syntaxOf(undefined);
    const model = reader.at(flag & Rest ? "[]" : `[${index}]`, () => readType(reader, item, written));
    const mayBeNull = reader.direction === "output" && mayBeOmittedFromJson(context, item);
    return mayBeNull ? unionOf([model, NULL]) : model;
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
