// Our `Type`, `TypeSymbol` and `Signature` for objects that live in the compiler's process.
import type * as Ast from "../../compiler/ast";
import type { CompoundType, LiteralType, Signature, Type, TypeSymbol } from "../../compiler/checker";
import { isCallable } from "../../schema/type-queries";
import type { Native } from "./native";
import type { Subject } from "./question";
import type { Questions } from "./questions";
import { mayBeDamaged, restoreSurrogates } from "./surrogates";

abstract class Remote<Self, Handle> implements Subject<Self> {
  readonly index: number;

  constructor(
    readonly native: Handle,
    protected readonly ask: Questions,
    readonly sequence: readonly Self[],
  ) {
    this.index = sequence.length;
  }
}

/** One class for every kind of type. The transformer reads a field such as `value` only where the flags allow. */
export class RemoteType extends Remote<RemoteType, Native.Type> implements Type {
  private firstLookup: string | undefined;

  get flags(): number {
    return this.native.flags;
  }
  get value(): unknown {
    const { value } = this.native as Native.LiteralType;
    if (typeof value !== "string" || !mayBeDamaged(value)) return value;
    const enumMember = this.getSymbol()?.valueDeclaration as Ast.EnumMember | undefined;
    return restoreSurrogates([value], enumMember?.initializer?.getText() ?? this.ask.fullText.about(this))[0];
  }
  get texts(): readonly string[] {
    const { texts } = this.native as Native.TemplateLiteralType;
    return texts.some(mayBeDamaged) ? restoreSurrogates(texts, this.ask.fullText.about(this)) : texts;
  }
  get elementFlags(): readonly number[] {
    return (this.native as Native.TupleType).elementFlags;
  }
  get types(): readonly RemoteType[] {
    return this.ask.members.about(this);
  }
  get target(): RemoteType | undefined {
    return this.native.isTypeReference() ? this.ask.target.about(this) : undefined;
  }
  get typeParameters(): readonly RemoteType[] | undefined {
    const isGeneric = this.native.isClassOrInterface() || this.native.isTupleTypeTarget();
    return isGeneric ? this.ask.typeParameters.about(this) : undefined;
  }
  get aliasSymbol(): RemoteSymbol | undefined {
    return this.ask.aliasSymbol.about(this);
  }
  get aliasTypeArguments(): readonly RemoteType[] {
    return this.ask.aliasTypeArguments.about(this);
  }
  getSymbol(): RemoteSymbol | undefined {
    return this.ask.symbolOfType.about(this);
  }
  getProperties(): readonly RemoteSymbol[] {
    return this.ask.properties.about(this);
  }
  getProperty(name: string): RemoteSymbol | undefined {
    // A lone surrogate would not reach the compiler.
    if (/\p{Surrogate}/u.test(name)) return this.getProperties().find((each) => each.name === name);
    // A reply's type is tested for a dozen properties that it lacks. After the first, one list answers for them all.
    const onlyFromObject = (this.firstLookup ??= name) !== name && this.isPlainObjectWithout(name);
    if (onlyFromObject && this.ask.absentFromObject.has(name)) return undefined;
    const property = this.ask.property(name).about(this);
    if (onlyFromObject && !property) this.ask.absentFromObject.add(name);
    return property;
  }
  /** Outside its list of properties, an object that is not a function has only the members of the global `Object`. */
  private isPlainObjectWithout(name: string): boolean {
    return (
      this.native.isObjectType() &&
      !isCallable(this) &&
      !this.getProperties().some((each) => each.name === name)
    );
  }
  getCallSignatures(): readonly RemoteSignature[] {
    return this.ask.callSignatures.about(this);
  }
  getConstructSignatures(): readonly RemoteSignature[] {
    return this.ask.constructSignatures.about(this);
  }
  getBaseTypes(): readonly RemoteType[] | undefined {
    return this.native.isClassOrInterface() ? this.ask.baseTypes.about(this) : undefined;
  }
  getNumberIndexType(): RemoteType | undefined {
    return this.ask.numberIndexType.about(this);
  }
  getNonNullableType(): RemoteType {
    return this.ask.nonNullableType.about(this);
  }
  isUnion(): this is CompoundType {
    return this.native.isUnionType();
  }
  isIntersection(): this is CompoundType {
    return this.native.isIntersectionType();
  }
  isUnionOrIntersection(): this is CompoundType {
    return this.native.isUnionType() || this.native.isIntersectionType();
  }
  isStringLiteral(): this is LiteralType<string> {
    return this.native.isStringLiteralType();
  }
  isNumberLiteral(): this is LiteralType<number> {
    return this.native.isNumberLiteralType();
  }
  isTypeParameter(): boolean {
    return this.native.isTypeParameter();
  }
}

/** A union built in this process, since the API cannot create one. To the compiler it is `never`, which has no properties. */
export class LocalUnion extends RemoteType {
  constructor(
    never: RemoteType,
    ask: Questions,
    private readonly unionFlag: number,
    private readonly members: readonly RemoteType[],
    /** The types that were joined, before unions among them were flattened. */
    readonly origin: readonly RemoteType[],
  ) {
    super(never.native, ask, []);
  }
  override get flags(): number {
    return this.unionFlag;
  }
  override get types(): readonly RemoteType[] {
    return this.members;
  }
  override isUnion(): this is CompoundType {
    return true;
  }
}

export class RemoteSymbol extends Remote<RemoteSymbol, Native.Symbol> implements TypeSymbol {
  /** For a property, the types that it has been found in. Bases and spreads share their properties. */
  readonly owners: RemoteType[] = [];
  private resolved: readonly Ast.Declaration[] | undefined;

  get name(): string {
    const { name } = this.native;
    return mayBeDamaged(name) ? restoreSurrogates([name], this.ask.symbolText.about(this))[0]! : name;
  }
  get flags(): number {
    return this.native.flags;
  }
  get declarations(): readonly Ast.Declaration[] {
    return (this.resolved ??= this.native.declarations.flatMap(
      (handle) => resolveNode<Ast.Declaration>(handle) ?? [],
    ));
  }
  get valueDeclaration(): Ast.Declaration | undefined {
    return resolveNode(this.native.valueDeclaration);
  }
}

export class RemoteSignature extends Remote<RemoteSignature, Native.Signature> implements Signature {
  get declaration(): Ast.SignatureDeclaration | undefined {
    return resolveNode(this.native.declaration);
  }
  getReturnType(): RemoteType {
    return this.ask.returnType.about(this);
  }
}

/** Fetches the file that holds the node, once. */
export function resolveNode<T extends Ast.Node>(handle: Native.NodeHandle | undefined): T | undefined {
  return handle?.resolve() as Ast.Node | undefined as T | undefined;
}
