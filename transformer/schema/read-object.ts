// Converts an object type's properties and index signatures to a model.
import type { IndexInfo, TemplateLiteralType, Type, TypeSymbol } from "../compiler/checker";
import type { TypeContext } from "../compiler/program";
import {
  argumentsOf,
  intersectionMembers,
  isCallable,
  isFromLibrary,
  mayBeOmittedFromJson,
  primitiveIn,
  unionMembers,
} from "./type-queries";
import { UNKNOWN, type IndexSignature, type Model, type Property, type ScalarModel } from "./model";
import { cleanName, namingSymbol } from "./names";
import { compareText, sortProperties } from "./order";
import { readType } from "./read-type";
import type { TypeReader } from "./type-reader";
import { unsupportedGeneric } from "./read-non-union";
import { NUMBER_KEY, templatePattern } from "./template-pattern";
import { argumentConstraints, constraintPlaces } from "./argument-constraints";
import { indexSyntax, propertySyntax } from "./resolve-syntax";
import type { TypeSyntax } from "./type-syntax";

const ANY_KEY: ScalarModel = { kind: "string", constraints: [] };

/** An anonymous type with this many parts is read once. Copies of copies would grow exponentially. */
const LARGE_OBJECT = 20;

export function readObject(reader: TypeReader, type: Type, leaves: readonly TypeSyntax[]): Model {
  const { context, open, definitions } = reader;
  if (type.flags & context.ts.TypeFlags.NonPrimitive) {
    return reader.direction === "output"
      ? UNKNOWN
      : { kind: "object", properties: [], indexes: [{ keys: ANY_KEY, model: UNKNOWN }] };
  }
  // For a generic `T`, `Partial<T>` lists only the properties of the constraint, and `T` may have more.
  const parameter = intersectionMembers(type)
    .filter((part) => context.checker.isMappedType(part))
    .flatMap((part) => argumentsOf(context, part))
    .find((each) => each.isTypeParameter());
  if (parameter) return unsupportedGeneric(reader, parameter);

  // An anonymous type can still be recursive, and then needs a definition.
  const first = leaves.slice(0, 1);
  const key = `open ${reader.keyOf(type, ...argumentConstraints(context, first))}${constraintPlaces(context, first)}`;
  let definition = definitions.get(key) ?? open.get(key);
  if (!definition && open.has(key)) {
    definition = { name: cleanName(namingSymbol(context, type)?.name ?? "Recursive"), model: UNKNOWN };
    open.set(key, definition);
  }
  if (definition) return { kind: "ref", definition };

  const isUntagged = argumentConstraints(context, leaves).length === 0;
  const repeated = isUntagged ? reader.largeAnonymous.get(key) : undefined;
  if (repeated) {
    repeated.isInline = false;
    return { kind: "ref", definition: repeated };
  }

  const before = reader.count;
  open.set(key, undefined);
  const model: Model = {
    kind: "object",
    properties: readProperties(reader, type, leaves),
    indexes: readIndexes(reader, type, leaves),
  };
  definition = open.get(key);
  open.delete(key);
  if (!definition) {
    if (!isUntagged || reader.isAtRoot || reader.count - before < LARGE_OBJECT) return model;
    const name = cleanName(namingSymbol(context, type)?.name ?? reader.propertyTitle);
    definition = { name, model, isInline: true };
    reader.largeAnonymous.set(key, definition);
    return { kind: "ref", definition };
  }
  definition.model = model;
  definitions.set(key, definition);
  return { kind: "ref", definition };
}

function readProperties(reader: TypeReader, owner: Type, leaves: readonly TypeSyntax[]): Property[] {
  const { context, direction } = reader;
  const { ts, checker } = context;
  const symbols = checker
    .getPropertiesOfType(owner)
    .filter((symbol) => checker.getSymbolKey(symbol) === undefined && !isNonEnumerable(context, symbol));
  if (direction === "input" && symbols.some((symbol) => !isData(context, symbol))) {
    reader.unsupported(
      `'${checker.typeToString(owner)}' is a class with private members, accessors or built-in behaviour, which a request cannot hold. ` +
        (owner.getProperty("toJSON")
          ? "Pick only the fields that you read. If this is one of them, declare its JSON form, as type-fest's Jsonify does."
          : "Use plain objects, arrays and strings, and construct it in the handler."),
    );
  }
  const data = sortProperties(
    symbols.filter((symbol) => isData(context, symbol) || isMappedAccessor(context, symbol)),
  );
  const read = (symbol: TypeSymbol): Property[] => {
    const { name } = symbol;
    const type = checker.getTypeOfSymbol(symbol);
    const jsonMembers = reader.jsonMembers(type);
    if (direction === "output" && jsonMembers.length === 0) return [];
    const optional =
      (symbol.flags & ts.SymbolFlags.Optional) !== 0 ||
      isMappedAccessor(context, symbol) ||
      (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) !== 0 ||
      jsonMembers.length < unionMembers(context, type).length ||
      (direction === "output" && mayBeOmittedFromJson(context, type));
    const model = reader.at(`.${name}`, () =>
      readType(reader, type, propertySyntax(context, symbol, leaves)),
    );
    return [{ name, model, optional, partial: optional && isMadeOptional(context, symbol) }];
  };
  const isHandle =
    direction === "output" && data.some((symbol) => isCallable(checker.getTypeOfSymbol(symbol)));
  return isHandle ? reader.inHandle(() => data.flatMap(read)) : data.flatMap(read);
}

/**
 * Whether a property is public instance data. Class accessors and members of built-ins such as `Map` are not.
 */
export function isData(context: TypeContext, symbol: TypeSymbol): boolean {
  const { ts, checker } = context;
  return !symbol.declarations?.some((node) => {
    const name = ts.getNameOfDeclaration(node);
    if (name && ts.isPrivateIdentifier(name)) return true;
    if (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) return true;
    if (ts.isAccessor(node) && ts.isClassLike(node.parent)) return true;
    if (!ts.isInterfaceDeclaration(node.parent) || !isFromLibrary(context, node)) return false;
    return ((checker.getSymbolAtLocation(node.parent.name)?.flags ?? 0) & ts.SymbolFlags.Variable) !== 0;
  });
}

/**
 * Whether a helper such as `Pick` took the property from a class's accessor. A plain object of that type has it as
 * data, which JSON carries. An instance inherits it, so JSON leaves it out.
 */
export function isMappedAccessor({ ts, checker }: TypeContext, symbol: TypeSymbol): boolean {
  const isAccessor = symbol.declarations?.some((node) => ts.isAccessor(node) && ts.isClassLike(node.parent));
  return isAccessor === true && checker.getPropertyMapping(symbol) !== undefined;
}

/** Whether the property is an optional one of this package's `ValidationError`, which JSON never carries. */
export function isNonEnumerable({ ts }: TypeContext, symbol: TypeSymbol): boolean {
  const node = symbol.declarations?.[0];
  if (!node || symbol.name === "pointer" || symbol.name === "detail") return false;
  return (
    ts.isInterfaceDeclaration(node.parent) &&
    node.parent.name.text === "ValidationError" &&
    node.getSourceFile().text.includes("~weft/rejection")
  );
}

function isMadeOptional(context: TypeContext, symbol: TypeSymbol): boolean {
  const mapping = context.checker.getPropertyMapping(symbol);
  if (!mapping) return false;
  if (mapping.node.questionToken) return true;
  return mapping.origin !== undefined && isMadeOptional(context, mapping.origin);
}

function readIndexes(reader: TypeReader, owner: Type, leaves: readonly TypeSyntax[]): IndexSignature[] {
  const { context } = reader;
  const { ts, checker } = context;
  const declared = checker
    .getIndexInfosOfType(owner)
    .flatMap((info): { info: IndexInfo; pattern?: string }[] => {
      const key = primitiveIn(context, info.keyType) ?? info.keyType;
      if (key.flags & ts.TypeFlags.ESSymbolLike) return [];
      if (key.flags & ts.TypeFlags.String) return [{ info, pattern: undefined }];
      const isTemplate = key.flags & ts.TypeFlags.TemplateLiteral;
      const pattern =
        key.flags & ts.TypeFlags.Number
          ? NUMBER_KEY
          : isTemplate
            ? templatePattern(context, key as TemplateLiteralType)
            : undefined;
      if (pattern !== undefined) return [{ info, pattern }];
      reader.unsupported(`no pattern is known for the key '${checker.typeToString(key)}'. Use a string.`);
      return [];
    });
  return declared
    .sort((a, b) => compareText(a.pattern ?? "~", b.pattern ?? "~"))
    .map(({ info, pattern }) => {
      const [key, value] = indexSyntax(context, info, leaves);
      const keys =
        pattern === undefined ? reader.at("[key]", () => readType(reader, info.keyType, key)) : ANY_KEY;
      const model = reader.at("[]", () => readType(reader, info.type, value));
      return { pattern, keys: keys.kind === "string" ? keys : ANY_KEY, model };
    });
}
