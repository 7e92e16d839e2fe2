// The type checker interface that each back end implements. Names follow TypeScript's own checker. A back end
// returns the same object for the same type or symbol, so both can be compared by identity and used as keys.
import type * as Ast from "./ast";

export interface Type {
  readonly flags: number;
  readonly aliasSymbol?: TypeSymbol | undefined;
  readonly aliasTypeArguments?: readonly Type[] | undefined;
  getSymbol(): TypeSymbol | undefined;
  getProperties(): readonly TypeSymbol[];
  getProperty(name: string): TypeSymbol | undefined;
  getCallSignatures(): readonly Signature[];
  getConstructSignatures(): readonly Signature[];
  getBaseTypes(): readonly Type[] | undefined;
  getNumberIndexType(): Type | undefined;
  getNonNullableType(): Type;
  isUnion(): this is CompoundType;
  isIntersection(): this is CompoundType;
  isUnionOrIntersection(): this is CompoundType;
  isStringLiteral(): this is LiteralType<string>;
  isNumberLiteral(): this is LiteralType<number>;
  isTypeParameter(): boolean;
}

/** A union or an intersection. */
export interface CompoundType extends Type {
  readonly types: readonly Type[];
}

export interface LiteralType<Value> extends Type {
  readonly value: Value;
}

export interface TemplateLiteralType extends Type {
  /** Has one more element than `types`. */
  readonly texts: readonly string[];
  readonly types: readonly Type[];
}

/** An instance of a generic class, interface, array or tuple. */
export interface TypeReference extends Type {
  readonly target: GenericType;
}

export interface GenericType extends Type {
  readonly typeParameters?: readonly Type[] | undefined;
}

export interface TupleType extends GenericType {
  readonly elementFlags: readonly number[];
}

export interface TypeSymbol {
  readonly name: string;
  readonly flags: number;
  readonly declarations?: readonly Ast.Declaration[] | undefined;
  readonly valueDeclaration?: Ast.Declaration | undefined;
}

export interface Signature {
  readonly declaration?: Ast.SignatureDeclaration | Ast.JSDocSignature | undefined;
  getReturnType(): Type;
}

export interface IndexInfo {
  readonly keyType: Type;
  readonly type: Type;
  readonly declaration?: Ast.IndexSignatureDeclaration | undefined;
}

/** Where a property of a mapped type comes from. */
export interface PropertyMapping {
  /** The `{ [K in ...]: ... }` that produced the property. */
  readonly node: Ast.MappedTypeNode;
  /** The property that was mapped, if there is one. Ask only for its name, its declarations and its own mapping. */
  readonly origin?: TypeSymbol | undefined;
}

export interface Checker {
  /**
   * A hint that these nodes are likely to get the same queries, in this order. An out-of-process compiler can
   * then batch those queries, and the follow-up queries on their results. It never changes a result.
   */
  announce(nodes: readonly Ast.Node[]): void;

  getTypeAtLocation(node: Ast.Node): Type;
  getTypeFromTypeNode(node: Ast.TypeNode): Type;
  getContextualType(node: Ast.Expression): Type | undefined;
  getSymbolAtLocation(node: Ast.Node): TypeSymbol | undefined;
  getShorthandAssignmentValueSymbol(node: Ast.Node): TypeSymbol | undefined;
  getResolvedSignature(call: Ast.CallExpression | Ast.NewExpression): Signature | undefined;
  getSignatureFromDeclaration(declaration: Ast.SignatureDeclaration): Signature | undefined;
  /** Resolves `name` as a value in the scope of `location`. */
  resolveValue(name: string, location: Ast.Node): TypeSymbol | undefined;

  getTypeOfSymbol(symbol: TypeSymbol): Type;
  getAliasedSymbol(symbol: TypeSymbol): TypeSymbol;
  getExportSymbolOfSymbol(symbol: TypeSymbol): TypeSymbol;
  getExportsOfModule(module: TypeSymbol): readonly TypeSymbol[];
  /** Whether `symbol` is the placeholder for an import that could not be resolved. */
  isUnknownSymbol(symbol: TypeSymbol): boolean;
  /** For a property whose key is a symbol, that symbol's name, such as "iterator". */
  getSymbolKey(property: TypeSymbol): string | undefined;
  getPropertyMapping(property: TypeSymbol): PropertyMapping | undefined;

  getPropertyOfType(type: Type, name: string): TypeSymbol | undefined;
  getPropertiesOfType(type: Type): readonly TypeSymbol[];
  getIndexInfosOfType(type: Type): readonly IndexInfo[];
  getTypeArguments(type: TypeReference): readonly Type[];
  getAwaitedType(type: Type): Type | undefined;
  getBaseConstraintOfType(type: Type): Type | undefined;
  getBaseTypeOfLiteralType(type: Type): Type;
  getNonNullableType(type: Type): Type;
  /**
   * If a union was built from named unions, returns its parts before flattening, such as `Status` and `null`.
   */
  getUnionOrigin(type: Type): readonly Type[];
  isArrayType(type: Type): boolean;
  isTupleType(type: Type): boolean;
  isMappedType(type: Type): boolean;
  /**
   * Whether `type` is the `any` that the compiler substitutes after an error that it has already reported.
   */
  isErrorType(type: Type): boolean;
  isTypeAssignableTo(source: Type, target: Type): boolean;
  typeToString(type: Type): string;

  getUnionType(types: readonly Type[]): Type;
  getAnyType(): Type;
  getStringType(): Type;
  getNumberType(): Type;
  getUndefinedType(): Type;
}
