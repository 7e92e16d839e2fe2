// Our `Checker` over the checker of one TypeScript 7 program.
import type * as Ast from "../../compiler/ast";
import type { Checker, Type, TypeSymbol } from "../../compiler/checker";
import { nativeNode, type Native, type NativeAst, type NativeModules } from "./native";
import { propertyMapper } from "./property-mapping";
import { Questions, type RemoteNode } from "./questions";
import { LocalUnion, type RemoteSymbol, type RemoteType } from "./remote";

// Every type and symbol that the transformer hands back came from this checker.
const remoteType = (type: Type): RemoteType => type as RemoteType;
const remoteSymbol = (symbol: TypeSymbol): RemoteSymbol => symbol as RemoteSymbol;

function once<T>(compute: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= compute());
}

export function adaptChecker(modules: NativeModules, api: Native.API, checker: Native.Checker): Checker {
  const { SymbolFlags, TypeFlags } = modules.sync;
  const ask = new Questions(api, checker);
  const nodes = new Map<Ast.Node, RemoteNode>();
  const getNeverType = once(() => ask.type(checker.getNeverType()));

  function announce(announced: readonly Ast.Node[]): void {
    const sequence: RemoteNode[] = [];
    for (const node of announced) {
      if (nodes.has(node)) continue;
      const subject = { native: nativeNode(node), sequence, index: sequence.length };
      nodes.set(node, subject);
      sequence.push(subject);
    }
  }

  function remoteNode(node: Ast.Node): RemoteNode {
    if (!nodes.has(node)) announce([node]);
    return nodes.get(node)!;
  }

  const typeAt = (node: NativeAst.Node): RemoteType =>
    ask.typeAt.about(remoteNode(node as object as Ast.Node));

  function getUnionType(types: readonly Type[]): Type {
    const parts = [...new Set(types)].map(remoteType).filter(({ flags }) => !(flags & TypeFlags.Never));
    const top = parts.find(({ flags }) => flags & TypeFlags.AnyOrUnknown);
    if (top || parts.length <= 1) return top ?? parts[0] ?? getNeverType();
    const all = [...new Set(parts.flatMap((part) => (part.isUnion() ? part.types : [part])))];
    const has = (flag: number): boolean => all.some(({ flags }) => flags & flag);
    // As in the compiler, `string` absorbs "a", and `number` absorbs 1.
    const members = all.filter(
      (each) =>
        !(each.isStringLiteral() && has(TypeFlags.String)) &&
        !(each.isNumberLiteral() && has(TypeFlags.Number)),
    );
    return members.length === 1
      ? members[0]!
      : new LocalUnion(getNeverType(), ask, TypeFlags.Union, members, parts);
  }

  return {
    announce,
    getTypeAtLocation: (node) => ask.typeAt.about(remoteNode(node)),
    getTypeFromTypeNode: (node) => ask.typeFromNode.about(remoteNode(node)),
    getContextualType: (node) => ask.optionalType(checker.getContextualType(nativeNode(node))),
    getSymbolAtLocation: (node) => ask.symbolAt.about(remoteNode(node)),
    getShorthandAssignmentValueSymbol: (node) =>
      ask.optionalSymbol(checker.getShorthandAssignmentValueSymbol(nativeNode(node))),
    getResolvedSignature: (call) => ask.signature(checker.getResolvedSignature(nativeNode(call))),
    getSignatureFromDeclaration: (node) =>
      ask.signature(checker.getSignatureFromDeclaration(nativeNode(node))),
    resolveValue: (name, location) =>
      ask.optionalSymbol(checker.resolveName(name, SymbolFlags.Value, nativeNode(location), false)),

    getTypeOfSymbol: (symbol) => ask.typeOfSymbol.about(remoteSymbol(symbol)),
    getAliasedSymbol: (symbol) => ask.aliasedSymbol.about(remoteSymbol(symbol)),
    getExportSymbolOfSymbol: (symbol) => ask.exportSymbol.about(remoteSymbol(symbol)),
    getExportsOfModule: (module) => checker.getExportsOfModule(remoteSymbol(module).native).map(ask.symbol),
    isUnknownSymbol: (symbol) => checker.isUnknownSymbol(remoteSymbol(symbol).native),
    // The checker spells a key that is a symbol as `__@name@id`.
    getSymbolKey: (property) => /^__@([^@]*)/.exec(remoteSymbol(property).native.escapedName)?.[1],
    getPropertyMapping: propertyMapper(modules, ask, typeAt),

    getPropertyOfType: (type, name) => type.getProperty(name),
    getPropertiesOfType: (type) => type.getProperties(),
    getIndexInfosOfType: (type) => ask.indexInfos.about(remoteType(type)),
    getTypeArguments: (type) => ask.typeArguments.about(remoteType(type)),
    getAwaitedType: (type) => ask.awaitedType.about(remoteType(type)),
    getBaseConstraintOfType: (type) => ask.baseConstraint.about(remoteType(type)),
    getBaseTypeOfLiteralType: (type) => ask.type(checker.getBaseTypeOfLiteralType(remoteType(type).native)),
    getNonNullableType: (type) => type.getNonNullableType(),
    getUnionOrigin(type) {
      if (type instanceof LocalUnion) return type.origin;
      const origin = type.isUnion() ? ask.origin.about(remoteType(type)) : undefined;
      return origin?.isUnion() ? origin.types : [];
    },
    isArrayType: (type) => remoteType(type).native.isTypeReference() && ask.isArray.about(remoteType(type)),
    isTupleType: (type) => remoteType(type).native.isTupleType(),
    isMappedType: (type) => remoteType(type).native.isMappedType(),
    isErrorType(type) {
      const { native } = remoteType(type);
      return native.isErrorType() || (native.isIntrinsicType() && native.intrinsicName === "unresolved");
    },
    isTypeAssignableTo: (source, target) =>
      checker.isTypeAssignableTo(remoteType(source).native, remoteType(target).native),
    typeToString: (type) => ask.text.about(remoteType(type)),

    getUnionType,
    getAnyType: once(() => ask.type(checker.getAnyType())),
    getStringType: once(() => ask.type(checker.getStringType())),
    getNumberType: once(() => ask.type(checker.getNumberType())),
    getUndefinedType: once(() => ask.type(checker.getUndefinedType())),
  };
}
