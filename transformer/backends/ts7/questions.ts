// Every query to the checker of one TypeScript 7 program, each with its cache and its batches.
import type * as Ast from "../../compiler/ast";
import type { IndexInfo } from "../../compiler/checker";
import type { Native, NativeAst } from "./native";
import { Question, type Subject } from "./question";
import { RemoteSignature, RemoteSymbol, RemoteType, resolveNode } from "./remote";

export interface RemoteNode extends Subject<RemoteNode> {
  readonly native: NativeAst.Node;
}

type Request<T> = Native.APIRequestGenerator<T>;

/** Creates one wrapper for each of the compiler's objects, and keeps the wrappers in order of arrival. */
function registry<Handle, Ours>(
  create: (handle: Handle, sequence: readonly Ours[]) => Ours,
): (handle: Handle) => Ours {
  const known = new Map<Handle, Ours>();
  const sequence: Ours[] = [];
  return (handle) => {
    let ours = known.get(handle);
    if (!ours) {
      known.set(handle, (ours = create(handle, sequence)));
      sequence.push(ours);
    }
    return ours;
  };
}

const NO_TRUNCATION: Native.TypeFormatFlags.NoTruncation = 1;

const isReference = ({ native }: RemoteType): boolean => native.isTypeReference();
/** Picks the types to prefetch. Filters, arrays and mapped types may have far more properties than plain objects. */
const isSameKind = (next: RemoteType, asked: RemoteType): boolean =>
  next.flags === asked.flags &&
  isReference(next) === isReference(asked) &&
  next.native.isMappedType() === asked.native.isMappedType();
const handles = <T>(subjects: readonly { native: T }[]): T[] => subjects.map(({ native }) => native);

export class Questions {
  constructor(
    private readonly api: Native.API,
    private readonly checker: Native.Checker,
  ) {}

  readonly type = registry<Native.Type, RemoteType>((type, all) => new RemoteType(type, this, all));
  readonly symbol = registry<Native.Symbol, RemoteSymbol>(
    (symbol, all) => new RemoteSymbol(symbol, this, all),
  );
  readonly signature = registry<Native.Signature, RemoteSignature>(
    (each, all) => new RemoteSignature(each, this, all),
  );

  readonly optionalType = (type: Native.Type | undefined): RemoteType | undefined => type && this.type(type);
  readonly optionalSymbol = (symbol: Native.Symbol | undefined): RemoteSymbol | undefined =>
    symbol && this.symbol(symbol);
  private readonly types = (types: readonly Native.Type[] = []): RemoteType[] => types.map(this.type);
  private readonly signatures = (list: readonly Native.Signature[]): RemoteSignature[] =>
    list.map(this.signature);

  // These three have a form that takes an array, which is cheaper still than a batch.
  readonly typeAt = new Question((nodes: RemoteNode[]) =>
    this.types(this.checker.getTypeAtLocation(handles(nodes))),
  );
  readonly symbolAt = new Question((nodes: RemoteNode[]) =>
    this.checker.getSymbolAtLocation(handles(nodes)).map(this.optionalSymbol),
  );
  readonly typeOfSymbol = new Question(
    (symbols: RemoteSymbol[]) => this.types(this.checker.getTypeOfSymbol(handles(symbols))),
    (next, asked) => next.flags === asked.flags || (next.owners.length > 0 && asked.owners.length > 0),
  );

  readonly typeFromNode = this.batched(
    ({ native }: RemoteNode) => this.checker.getTypeFromTypeNode.gen(native as NativeAst.TypeNode),
    this.type,
  );
  readonly returnType = this.batched(
    ({ native }: RemoteSignature) => this.checker.getReturnTypeOfSignature.gen(native),
    this.type,
  );
  readonly aliasedSymbol = this.batched(
    ({ native }: RemoteSymbol) => this.checker.getAliasedSymbol.gen(native),
    this.symbol,
    (next, asked) => next.flags === asked.flags,
  );
  readonly exportSymbol = this.batched(
    ({ native }: RemoteSymbol) => this.checker.getExportSymbolOfSymbol.gen(native),
    this.symbol,
  );

  readonly rootSymbols = this.batched(
    ({ native }: RemoteSymbol) => this.checker.getRootSymbols.gen(native),
    (symbols) => symbols.map(this.symbol),
    (next, asked) => next.native.checkFlags === asked.native.checkFlags,
  );

  readonly symbolText = this.batched(
    ({ native }: RemoteSymbol) => this.checker.symbolToString.gen(native),
    String,
    () => false,
  );

  readonly symbolOfType = this.ofType((type) => type.getSymbol.gen(), this.optionalSymbol);
  readonly aliasSymbol = this.ofType((type) => type.getAliasSymbol.gen(), this.optionalSymbol);
  readonly aliasTypeArguments = this.ofType((type) => type.getAliasTypeArguments.gen(), this.types);
  readonly members = this.ofType((type) => (type as Native.UnionType).getTypes.gen(), this.types);
  readonly origin = this.ofType((type) => (type as Native.UnionType).getOrigin.gen(), this.optionalType);
  readonly target = this.ofType(
    (type) => (type as Native.TypeReference).getTarget.gen(),
    this.type,
    isReference,
  );
  readonly typeArguments = this.ofType(
    (type) => this.checker.getTypeArguments.gen(type as Native.TypeReference),
    this.types,
    isReference,
  );
  readonly typeParameters = this.ofType(
    (type) => (type as Native.InterfaceType).getTypeParameters.gen(),
    this.types,
    ({ native }) => native.isClassOrInterface(),
  );
  readonly baseTypes = this.ofType(
    (type) => type.getBaseTypes.gen(),
    this.types,
    ({ native }) => native.isClassOrInterface(),
  );
  readonly callSignatures = this.ofType((type) => type.getCallSignatures.gen(), this.signatures);
  readonly constructSignatures = this.ofType((type) => type.getConstructSignatures.gen(), this.signatures);
  readonly numberIndexType = this.ofType((type) => type.getNumberIndexType.gen(), this.optionalType);
  readonly nonNullableType = this.ofType((type) => type.getNonNullableType.gen(), this.type);
  readonly awaitedType = this.ofType((type) => this.checker.getAwaitedType.gen(type), this.optionalType);
  readonly baseConstraint = this.ofType(
    (type) => this.checker.getBaseConstraintOfType.gen(type),
    this.optionalType,
  );
  readonly text = this.ofType((type) => this.checker.typeToString.gen(type), String);
  readonly fullText = new Question(
    (types: RemoteType[]) =>
      types.map(({ native }) => this.checker.typeToString(native, undefined, NO_TRUNCATION)),
    () => false,
  );
  readonly isArray = this.ofType((type) => this.checker.isArrayType.gen(type), Boolean, isReference);
  readonly properties = this.ofType(
    (type) => type.getProperties.gen(),
    (symbols, owner) => symbols.map((symbol) => this.propertyOf(owner, symbol)),
  );
  readonly indexInfos = this.ofType(
    (type) => type.getIndexInfos.gen(),
    (infos): IndexInfo[] =>
      infos.map(({ keyType, valueType, declaration }) => ({
        keyType: this.type(keyType),
        type: this.type(valueType),
        get declaration() {
          return resolveNode<Ast.IndexSignatureDeclaration>(declaration);
        },
      })),
  );

  /** Names that the global `Object` is known to lack. */
  readonly absentFromObject = new Set<string>();
  private readonly propertyQuestions = new Map<string, Question<RemoteType, RemoteSymbol | undefined>>();

  property(name: string): Question<RemoteType, RemoteSymbol | undefined> {
    let question = this.propertyQuestions.get(name);
    if (!question) {
      question = this.ofType(
        (type) => this.checker.getPropertyOfType.gen(type, name),
        (symbol, owner) => symbol && this.propertyOf(owner, symbol),
      );
      this.propertyQuestions.set(name, question);
    }
    return question;
  }

  private propertyOf(owner: RemoteType, native: Native.Symbol): RemoteSymbol {
    const property = this.symbol(native);
    property.owners.push(owner);
    return property;
  }

  private ofType<Raw, Answer>(
    request: (type: Native.Type) => Request<Raw>,
    convert: (raw: Raw, subject: RemoteType) => Answer,
    isWorthAsking = isSameKind,
  ): Question<RemoteType, Answer> {
    return this.batched(({ native }: RemoteType) => request(native), convert, isWorthAsking);
  }

  private batched<S extends Subject<S>, Raw, Answer>(
    request: (subject: S) => Request<Raw>,
    convert: (raw: Raw, subject: S) => Answer,
    isWorthAsking?: (next: S, asked: S) => boolean,
  ): Question<S, Answer> {
    return new Question(
      (subjects: S[]) =>
        this.api.batch(...subjects.map(request)).map((raw, index) => convert(raw, subjects[index]!)),
      isWorthAsking,
    );
  }
}
