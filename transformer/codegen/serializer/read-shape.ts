// Converts types to a shape. It reads breadth first, so a large handle is refused at its first function, and a long
// chain of types takes no stack.
import type { TemplateLiteralType, TupleType, Type, TypeReference, TypeSymbol } from "../../compiler/checker";
import type { TypeContext } from "../../compiler/program";
import { sortProperties, sortTypes } from "../../schema/order";
import { isData, isMappedAccessor, isNonEnumerable } from "../../schema/read-object";
import { NUMBER_KEY, templatePattern } from "../../schema/template-pattern";
import {
  argumentsOf,
  arrayIn,
  extendsGlobalClass,
  intersectionMembers,
  isVoidLike,
  primitiveIn,
  propertyType,
  unionMembers,
} from "../../schema/type-queries";
import { emptyShape, type ArrayShape, type Member, type ObjectShape, type Shape } from "./shape";
import { adviceBeforeToJson, adviceForObject, NO_DATA } from "./unsendable";

const MAX_TYPES = 20_000;
const MAX_DEPTH = 64;
const EVENT_FIELDS = ["event", "data"];

/** The type has a part that JSON cannot carry. */
export class UnsendableError extends Error {}

export interface ReadShape {
  readonly shape: Shape;
  /** Describes the first part that depends on a type parameter, if there is one. */
  readonly generic: string | undefined;
}

/** The steps, such as `.name` and `[]`, from the root to a type. */
type Path = readonly string[];

/** Reads the union of `members`. Of server-sent events, only the name and the data are read. */
export function readShape(context: TypeContext, members: readonly Type[], areEvents = false): ReadShape {
  return new ShapeReader(context, areEvents).read(members);
}

class ShapeReader {
  private readonly shapes = new Map<Type, Shape>();
  private readonly members = new Map<Type, Member>();
  private readonly pending: (() => void)[] = [];
  private generic: string | undefined;

  constructor(
    private readonly context: TypeContext,
    private readonly areEvents: boolean,
  ) {}

  read(members: readonly Type[]): ReadShape {
    const shape = emptyShape();
    const roots = sortTypes(this.context, members);
    for (const member of roots) this.add(shape, member, []);
    // The iterator also visits the tasks that are added meanwhile.
    for (const task of this.pending) task();
    return { shape, generic: this.generic };
  }

  private shapeOf(type: Type, path: Path): Shape {
    const known = this.shapes.get(type);
    if (known) return known;
    if (this.shapes.size > MAX_TYPES || path.length > MAX_DEPTH) {
      throw new UnsendableError(
        `Cannot send ${this.nameOf(path.slice(0, 4))} as JSON: its type is too large, or grows without end. ` +
          "Declare a type for just the data that is sent.",
      );
    }
    const shape = emptyShape();
    this.shapes.set(type, shape);
    this.pending.push(() => this.addAll(shape, type, path));
    return shape;
  }

  private addAll(shape: Shape, type: Type, path: Path, isAfterToJson = false): void {
    for (const member of sortTypes(this.context, unionMembers(this.context, type)))
      this.add(shape, member, path, isAfterToJson);
  }

  private add(shape: Shape, type: Type, path: Path, isAfterToJson = false): void {
    const { context } = this;
    const { ts, checker } = context;
    if (checker.isErrorType(type)) return void (shape.open = "generic");
    if (type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.NonPrimitive))
      return void (shape.open ??= "unknown");
    if (isVoidLike(context, type)) return void shape.scalars.add("undefined");
    const primitive = primitiveIn(context, type);
    if (primitive) return this.addPrimitive(shape, primitive);
    if (this.isGeneric(type)) return this.addGeneric(shape, type, path);

    this.refuse(type, path, adviceBeforeToJson(context, type));
    const toJson = isAfterToJson ? undefined : propertyType(context, type, "toJSON")?.getCallSignatures()[0];
    // An invalid date becomes null.
    if (toJson && extendsGlobalClass(context, type, "Date")) shape.literals.add(null);
    if (toJson) return this.addAll(shape, toJson.getReturnType(), path, true);

    const isEvent = this.areEvents && path.length === 0;
    let member = isEvent ? undefined : this.members.get(type);
    if (!member) {
      const list = arrayIn(context, type);
      member = list ? this.readArray(type, list, path) : this.readObject(type, path, isEvent);
      if (!isEvent) this.members.set(type, member);
    }
    if (!shape.members.includes(member)) shape.members.push(member);
  }

  private addPrimitive({ scalars, literals }: Shape, type: Type): void {
    const { ts, checker } = this.context;
    const { flags } = type;
    if (type.isStringLiteral() || type.isNumberLiteral()) literals.add(type.value);
    else if (flags & ts.TypeFlags.Null) literals.add(null);
    else if (flags & ts.TypeFlags.BooleanLiteral) literals.add(checker.typeToString(type) === "true");
    else if (flags & ts.TypeFlags.StringLike) scalars.add("string");
    else if (flags & ts.TypeFlags.NumberLike) scalars.add("number");
    else if (flags & ts.TypeFlags.BigIntLike) scalars.add("bigint");
    else scalars.add(flags & ts.TypeFlags.BooleanLike ? "boolean" : "undefined");
  }

  private isGeneric(type: Type): boolean {
    const { context } = this;
    const { ts, checker } = context;
    const isOpen = (each: Type): boolean => (each.flags & ts.TypeFlags.InstantiableNonPrimitive) !== 0;
    return intersectionMembers(type).some((part) => {
      if (part.flags & ts.TypeFlags.Instantiable) return true;
      if (checker.isTupleType(part)) {
        const { elementFlags } = (part as TypeReference).target as TupleType;
        return elementFlags.some((flag) => flag & ts.ElementFlags.Variadic);
      }
      // `Partial<T>` lists only the properties of the constraint. `Record<string, T>` has known keys.
      const hasKnownKeys =
        part.aliasSymbol?.name === "Record" && !argumentsOf(context, part).slice(0, 1).some(isOpen);
      return checker.isMappedType(part) && !hasKnownKeys && argumentsOf(context, part).some(isOpen);
    });
  }

  private addGeneric(shape: Shape, type: Type, path: Path): void {
    const { context } = this;
    const constraint = context.checker.getBaseConstraintOfType(type);
    if (constraint && unionMembers(context, constraint).every((each) => primitiveIn(context, each)))
      return this.addAll(shape, constraint, path);
    shape.open = "generic";
    this.generic ??=
      `Cannot send ${this.nameOf(path)} as JSON: its type '${context.checker.typeToString(type)}' depends on a type ` +
      "parameter, so its properties are not known here.";
  }

  private readArray(type: Type, list: TypeReference, path: Path): ArrayShape {
    const { ts, checker } = this.context;
    const { Rest, Required } = ts.ElementFlags;
    const isTuple = checker.isTupleType(list);
    const flags = isTuple ? (list.target as TupleType).elementFlags : [Rest];
    // The items of `A[] & B[]` have the properties of both.
    const joined = !isTuple && type.isIntersection() && type.getNumberIndexType();
    const items = (joined ? [joined] : checker.getTypeArguments(list).slice(0, flags.length)).map(
      (item, index) => this.shapeOf(item, [...path, flags[index]! & Rest ? "[]" : `[${index}]`]),
    );
    const restAt = flags.findIndex((flag) => flag & Rest);
    return {
      kind: "array",
      leading: restAt < 0 ? items : items.slice(0, restAt),
      rest: items[restAt],
      trailing: restAt < 0 ? [] : items.slice(restAt + 1),
      minLength: flags.filter((flag) => flag & Required).length,
    };
  }

  private readObject(type: Type, path: Path, isEvent: boolean): ObjectShape {
    const { context } = this;
    const { ts, checker } = context;
    this.refuse(type, path, adviceForObject(context, type));
    const all = checker.getPropertiesOfType(type).filter((each) => checker.getSymbolKey(each) === undefined);
    const data = all.filter(
      (each) =>
        (isData(context, each) || isMappedAccessor(context, each)) &&
        !isNonEnumerable(context, each) &&
        !this.isMethod(each) &&
        each.name !== "toJSON",
    );
    const indexes = this.readIndexes(type, path);
    if (all.length > 0 && data.length + indexes.length === 0) this.refuse(type, path, NO_DATA);

    const sent = isEvent ? data.filter(({ name }) => EVENT_FIELDS.includes(name)) : data;
    const properties = sortProperties(sent).flatMap((symbol) => {
      const { name } = symbol;
      const declared = checker.getTypeOfSymbol(symbol);
      // The checker adds `name?: undefined` to the members of a union of object literals.
      if (unionMembers(context, declared).every((each) => isVoidLike(context, each))) return [];
      const isAccessor = isMappedAccessor(context, symbol);
      const optional = isAccessor || (symbol.flags & ts.SymbolFlags.Optional) !== 0;
      const isOwnOnly = isAccessor || name in Object.prototype;
      return [{ name, optional, isOwnOnly, shape: this.shapeOf(declared, [...path, `.${name}`]) }];
    });
    return { kind: "object", properties, indexes };
  }

  /** Looks at the declarations, because a mapped type such as `Omit` turns a method into a property. */
  private isMethod({ declarations }: TypeSymbol): boolean {
    const { MethodDeclaration, MethodSignature } = this.context.ts.SyntaxKind;
    return declarations?.some(({ kind }) => kind === MethodDeclaration || kind === MethodSignature) ?? false;
  }

  private readIndexes(owner: Type, path: Path): ObjectShape["indexes"] {
    const { context } = this;
    const { ts, checker } = context;
    const indexes = checker.getIndexInfosOfType(owner).flatMap(({ keyType, type }) => {
      const key = primitiveIn(context, keyType) ?? keyType;
      if (key.flags & ts.TypeFlags.ESSymbolLike) return [];
      let pattern: string | undefined;
      if (key.flags & ts.TypeFlags.Number) pattern = NUMBER_KEY;
      else if (key.flags & ts.TypeFlags.TemplateLiteral)
        pattern = templatePattern(context, key as TemplateLiteralType);
      if (pattern === undefined && !(key.flags & ts.TypeFlags.String))
        this.refuse(owner, path, "No pattern is known for its keys. Use string keys.");
      return [{ pattern, shape: this.shapeOf(type, [...path, "[]"]) }];
    });
    return indexes.sort((a, b) => Number(a.pattern === undefined) - Number(b.pattern === undefined));
  }

  /** Throws if there is `advice`. */
  private refuse(type: Type, path: Path, advice: string | undefined): void {
    if (advice === undefined) return;
    const shown = this.context.checker.typeToString(type);
    throw new UnsendableError(`Cannot send ${this.nameOf(path)}: JSON cannot carry a '${shown}'. ${advice}`);
  }

  private nameOf(path: Path): string {
    const subject = this.areEvents ? "the event" : "the reply";
    return path.length === 0 ? subject : `'${path.join("").replace(/^\./, "")}' in ${subject}`;
  }
}
