// Implements `Checker` with the checker of TypeScript 5 or 6, whose types and symbols need no conversion.
import type TS from "typescript";
import type { Checker, PropertyMapping, Type, TypeSymbol } from "../../compiler/checker";
import type { TypeScript } from "./typescript";

interface InternalChecker extends TS.TypeChecker {
  getUnionType(types: readonly TS.Type[]): TS.Type;
}

interface InternalSymbol extends TS.Symbol {
  links?: { mappedType?: InternalType; syntheticOrigin?: TS.Symbol };
}

interface InternalType extends TS.Type {
  declaration?: TS.MappedTypeNode;
  intrinsicName?: string;
  origin?: TS.Type;
}

/** The methods of `Checker` that TypeScript's checker already has. */
type Shared = Pick<Checker, Extract<keyof Checker, keyof InternalChecker>>;

const adapters = new WeakMap<TS.TypeChecker, Checker>();

export function adaptChecker(ts: TypeScript, checker: TS.TypeChecker): Checker {
  let adapter = adapters.get(checker);
  if (!adapter) adapters.set(checker, (adapter = createAdapter(ts, checker as InternalChecker)));
  return adapter;
}

function createAdapter(ts: TypeScript, checker: InternalChecker): Checker {
  const rest: Omit<Checker, keyof Shared> = {
    // The checker runs in this process, so batching queries would save nothing.
    announce() {},
    resolveValue: (name, location) => checker.resolveName(name, location, ts.SymbolFlags.Value, false),
    // TypeScript names a symbol-keyed property `__@name@id`.
    getSymbolKey: (property) => /^__@([^@]*)/.exec((property as TS.Symbol).escapedName as string)?.[1],
    getPropertyMapping,
    getUnionOrigin(type: Type) {
      const { origin } = type as InternalType;
      return origin?.isUnion() ? origin.types : [];
    },
    isMappedType: (type) => (type as InternalType).declaration !== undefined,
    isErrorType(type: Type) {
      const { intrinsicName } = type as InternalType;
      return intrinsicName === "error" || intrinsicName === "unresolved";
    },
  };
  // Inherit from the checker instead of copying it, because the editor plugin replaces its methods.
  const shared: Shared = Object.create(checker) as InternalChecker;
  return Object.assign(shared, rest);
}

function getPropertyMapping(property: TypeSymbol): PropertyMapping | undefined {
  const { links } = property as InternalSymbol;
  const node = links?.mappedType?.declaration;
  return node && { node, origin: links?.syntheticOrigin };
}
