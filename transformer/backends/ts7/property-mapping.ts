// Works out where a property of a mapped type comes from. The API says only that it is one, and what its root is.
import type { PropertyMapping } from "../../compiler/checker";
import { nativeNode, type Native, type NativeAst, type NativeModules } from "./native";
import type { Questions } from "./questions";
import type { RemoteSymbol, RemoteType } from "./remote";

/** How many types are searched for the `T[K]` of a mapped type's template. */
const MAX_PARTS = 50;

/** A type that may be the mapped type, or may lead to it. */
interface Place {
  readonly type: RemoteType;
  /** The property as that type would have it. In the base of a generic type, it is not yet instantiated. */
  readonly property: RemoteSymbol | undefined;
  /** The arguments of the generic types that led here, by type parameter. */
  readonly bindings: ReadonlyMap<RemoteType, RemoteType>;
}

type TypeAt = (node: NativeAst.Node) => RemoteType;

export function findPropertyMapping(
  modules: NativeModules,
  ask: Questions,
  typeAt: TypeAt,
  property: RemoteSymbol,
): PropertyMapping | undefined {
  if (!(property.native.checkFlags & modules.sync.CheckFlags.Mapped)) return undefined;
  const place = findMappedType(modules, ask, typeAt, property);
  const node = place?.type.getSymbol()?.declarations.find(modules.ts.isMappedTypeNode);
  if (!place?.type.native.isMappedType() || !node) return undefined;

  const [root] = ask.rootSymbols.about(property);
  if (!root || root === property) return { node };
  // The root symbol skips all the mapped types, but in `Pick<Partial<T>, K>` the inner one matters.
  const written = ask.optionalType(findSource(place.type.native));
  const source = written && (place.bindings.get(written) ?? written).getProperty(property.name);
  const isBetween = source && source !== property && ask.rootSymbols.about(source).includes(root);
  return { node, origin: isBetween ? source : root };
}

/** The mapped type that made `property`: one of its owners, a member or a base of one, or what was spread into one. */
function findMappedType(
  modules: NativeModules,
  ask: Questions,
  typeAt: TypeAt,
  property: RemoteSymbol,
): Place | undefined {
  const { name } = property;
  const places = [...property.owners].map((type): Place => ({ type, property, bindings: new Map() }));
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
      const given = ask.typeArguments.about(type).map((each) => bindings.get(each) ?? each);
      const pairs = (target.typeParameters ?? []).map((each, index) => [each, given[index]!] as const);
      if (type.getProperty(name) === place.property)
        places.push({ type: target, property: target.getProperty(name), bindings: new Map(pairs) });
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
