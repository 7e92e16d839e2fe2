// Our `Checker` over the checker of TypeScript 5 or 6. Its types and symbols fit ours as they are.
import type TS from "typescript";
import type { Checker, PropertyMapping, Type, TypeSymbol } from "../../compiler/checker";
import type { TypeScript } from "./typescript";

interface InternalChecker extends TS.TypeChecker {
  getUnionType(types: readonly TS.Type[]): TS.Type;
}

interface InternalSymbol extends TS.Symbol {
  links?: { mappedType?: TS.Type; syntheticOrigin?: TS.Symbol };
}

interface InternalType extends TS.Type {
  declaration?: TS.MappedTypeNode;
  intrinsicName?: string;
  origin?: TS.Type;
}

/** The part of `Checker` that TypeScript's checker has under the same names. */
type Shared = Pick<Checker, Extract<keyof Checker, keyof InternalChecker>>;

const adapters = new WeakMap<TS.TypeChecker, Checker>();

export function adaptChecker(ts: TypeScript, checker: TS.TypeChecker): Checker {
  let adapter = adapters.get(checker);
  if (!adapter) adapters.set(checker, (adapter = createAdapter(ts, checker as InternalChecker)));
  return adapter;
}

function createAdapter(ts: TypeScript, checker: InternalChecker): Checker {
  const rest: Omit<Checker, keyof Shared> = {
    // The checker is in this process, so there is no round trip to save.
    announce() {},
    resolveValue: (name, location) => checker.resolveName(name, location, ts.SymbolFlags.Value, false),
    // The checker spells a key that is a symbol as `__@name@id`.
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
  // Inherited, not copied: the editor plugin replaces methods of the checker.
  const shared: Shared = Object.create(checker) as InternalChecker;
  return Object.assign(shared, rest);
}

function getPropertyMapping(property: TypeSymbol): PropertyMapping | undefined {
  const { links } = property as InternalSymbol;
  const node = (links?.mappedType as InternalType | undefined)?.declaration;
  return node && { node, origin: links?.syntheticOrigin };
}
