// Works out where a property of a mapped type comes from. The API says only that it is one, and what its root is.
import type { PropertyMapping, TypeSymbol } from "../../compiler/checker";
import { nativeNode, type Native, type NativeAst, type NativeModules } from "./native";
import type { Questions } from "./questions";
import type { RemoteSymbol, RemoteType } from "./remote";

/** How many types are searched for the `T[K]` of a mapped type's template. */
const MAX_PARTS = 50;

/** The arguments of the generic types that led to a base, by type parameter. */
type Bindings = ReadonlyMap<RemoteType, RemoteType>;

/** A type that may be the mapped type, or may lead to it. */
interface Place {
  readonly type: RemoteType;
  /** The property as that type would have it. In the base of a generic type, it is not yet instantiated. */
  readonly property: RemoteSymbol | undefined;
  readonly bindings: Bindings;
}

type TypeAt = (node: NativeAst.Node) => RemoteType;

/** Returns the checker's `getPropertyMapping`. */
export function propertyMapper(
  modules: NativeModules,
  ask: Questions,
  typeAt: TypeAt,
): (property: TypeSymbol) => PropertyMapping | undefined {
  const mappings = new Map<TypeSymbol, PropertyMapping>();

  function mappingIn(
    type: RemoteType,
    property: RemoteSymbol,
    bindings: Bindings,
    outer: readonly RemoteType[] = [],
  ): PropertyMapping | undefined {
    const { native } = type;
    const node = type.getSymbol()?.declarations.find(modules.ts.isMappedTypeNode);
    if (!native.isMappedType() || !node || outer.includes(type)) return undefined;
    const [root] = ask.rootSymbols.about(property);
    if (!root || root === property) return { node };

    // The root symbol skips all the mapped types, but in `Pick<Partial<T>, K>` the inner one matters.
    let source = ask.optionalType(findSource(native));
    // Each binding is used once, because inside its own declaration `T` may be bound to `Partial<T>`.
    const unused = new Map(bindings);
    while (source && unused.has(source)) {
      const parameter = source;
      source = unused.get(parameter);
      unused.delete(parameter);
    }
    const origin = source?.getProperty(property.name);
    if (origin && origin !== property && ask.rootSymbols.about(origin).includes(root))
      return { node, origin };

    // In the base of a generic type, the API cannot give the inner type's instance. A copy stands for its property.
    const inner =
      source && unused.size > 0 ? mappingIn(source, property, unused, [...outer, type]) : undefined;
    if (!inner) return { node, origin: root };
    const copy: TypeSymbol = { name: property.name, flags: property.flags };
    mappings.set(copy, inner);
    return { node, origin: copy };
  }

  return (symbol) => {
    const property = symbol as RemoteSymbol;
    if (!mappings.has(symbol) && property.native.checkFlags & modules.sync.CheckFlags.Mapped) {
      const place = findMappedType(modules, ask, typeAt, property);
      const mapping = place && mappingIn(place.type, property, place.bindings);
      // A failure is not cached, since the property may gain an owner that leads to its mapped type.
      if (mapping) mappings.set(symbol, mapping);
    }
    return mappings.get(symbol);
  };
}

/** The mapped type that made `property`: one of its owners, a member or a base of one, or what was spread into one. */
function findMappedType(
  modules: NativeModules,
  ask: Questions,
  typeAt: TypeAt,
  property: RemoteSymbol,
): Place | undefined {
  const { name } = property;
  const places = property.owners.map((type): Place => ({ type, property, bindings: new Map() }));
  const seen = new Set<RemoteType>();
  // The list grows while it is read.
  for (const place of places) {
    const { type, bindings } = place;
    if (seen.has(type)) continue;
    seen.add(type);
    const { native, target } = type;
    if (native.isMappedType()) {
      if (type.getProperty(name) === place.property) return place;
    } else if (target && target !== type) {
      if (type.getProperty(name) !== place.property) continue;
      const given = ask.typeArguments.about(type);
      const pairs = (target.typeParameters ?? []).map((each, index) => [each, given[index]!] as const);
      places.push({
        type: target,
        property: target.getProperty(name),
        bindings: new Map([...bindings, ...pairs]),
      });
    } else {
      const isCompound = native.isUnionType() || native.isIntersectionType();
      const parts = isCompound ? type.types : (type.getBaseTypes() ?? spreadNodes(modules, type).map(typeAt));
      for (const part of parts) places.push({ ...place, type: part });
    }
  }
  return undefined;
}

/** What the type of `{ ...a, ...b }`, or of `rest` in `const { x, ...rest } = a`, shares its properties with. */
function spreadNodes({ ast }: NativeModules, type: RemoteType): NativeAst.Node[] {
  return (type.getSymbol()?.declarations ?? []).flatMap((declaration): NativeAst.Node[] => {
    const node = nativeNode(declaration);
    if (ast.isBindingElement(node)) return [node.parent];
    if (!ast.isObjectLiteralExpression(node)) return [];
    return node.properties.flatMap((each) => (ast.isSpreadAssignment(each) ? each.expression : []));
  });
}

/** The `T` of `{ [K in keyof T]: ... }`, or of `T[K]` in the template. */
function findSource(mapped: Native.MappedType): Native.Type | undefined {
  const key = mapped.getTypeParameter();
  const parts = new Set([mapped.getTemplateType(), mapped.getConstraintType()]);
  for (const part of parts) {
    if (part.isIndexType()) return part.getTarget();
    if (part.isIndexedAccessType() && part.getIndexType() === key) return part.getObjectType();
    if (parts.size < MAX_PARTS) for (const inner of partsOf(part)) parts.add(inner);
  }
  return undefined;
}

function partsOf(type: Native.Type): readonly Native.Type[] {
  const origin = type.isUnionType() ? type.getOrigin() : undefined;
  if (origin) return [origin];
  if (type.isUnionType() || type.isIntersectionType()) return type.getTypes();
  return type.isConditionalType() ? [type.getCheckType()] : type.getAliasTypeArguments();
}
