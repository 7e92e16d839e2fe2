// Works out where a property of a mapped type comes from. The API says only that it is one, and what its root is.
import type { PropertyMapping } from "../../compiler/checker";
import type { Native, NativeModules } from "./native";
import type { Questions } from "./questions";
import type { RemoteSymbol, RemoteType } from "./remote";

/** How many types are searched for the `T[K]` of a mapped type's template. */
const MAX_PARTS = 50;

export function findPropertyMapping(
  { sync, ts }: NativeModules,
  ask: Questions,
  property: RemoteSymbol,
): PropertyMapping | undefined {
  if (!(property.native.checkFlags & sync.CheckFlags.Mapped) || !property.owner) return undefined;
  const mapped = findMappedType(property.owner, property);
  const node = mapped?.getSymbol()?.declarations.find(ts.isMappedTypeNode);
  if (!mapped?.native.isMappedType() || !node) return undefined;

  const [root] = ask.rootSymbols.about(property);
  if (!root || root === property) return { node };
  // The root symbol skips all the mapped types, but in `Pick<Partial<T>, K>` the inner one matters.
  const source = ask.optionalType(findSource(mapped.native))?.getProperty(property.name);
  const isBetween = source && source !== property && ask.rootSymbols.about(source).includes(root);
  return { node, origin: isBetween ? source : root };
}

/** The mapped type that made `property`: `owner`, a member or a base of it, or what was spread into it. */
function findMappedType(owner: RemoteType, property: RemoteSymbol): RemoteType | undefined {
  const types = new Set([owner]);
  for (const type of types) {
    if (type.native.isMappedType() && type.getProperty(property.name) === property) return type;
    const isCompound = type.native.isUnionType() || type.native.isIntersectionType();
    const parts = isCompound ? type.types : ((type.target ?? type).getBaseTypes() ?? []);
    for (const part of parts) types.add(part);
  }
  return undefined;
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
