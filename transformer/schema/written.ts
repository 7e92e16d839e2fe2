// Follows a type as it was written. The checker forgets that a `string` was an `Email`, and with that the
// alias's tags. The checker's type still says what a value is; the text only adds comments and names to it.
import type * as Ast from "../compiler/ast";
import type { IndexInfo, TypeReference, TypeSymbol } from "../compiler/checker";
import type { TypeContext } from "../compiler/program";
import { defaultTypeOf } from "../compiler/syntax";
import { commentOf } from "./comments";
import { INT_MARK, isFromLibrary, listIn, primitiveIn } from "./kinds";
import { isConstraintTag } from "./tags";

/** What each type parameter stands for. The key of a mapped type stands for the property that it maps. */
type Scope = ReadonlyMap<Ast.Node, Written>;

export interface Written {
  readonly node?: Ast.TypeNode | undefined;
  readonly scope: Scope;
  /** The properties and aliases that led here, outermost first. */
  readonly notes: readonly Ast.Declaration[];
}

const NO_SCOPE: Scope = new Map();

/** Generic aliases can recurse without end. */
const MOST_EXPANSIONS = 200;

export function writtenAs(node: Ast.TypeNode | undefined, ...notes: Ast.Declaration[]): Written {
  return { node, scope: NO_SCOPE, notes };
}

export function constrains({ ts }: TypeContext, note: Ast.Node): boolean {
  return commentOf(ts, note).tags.some(isConstraintTag);
}

/** The declarations that a reference names, through any imports. */
function targetsOf({ ts, checker }: TypeContext, node: Ast.Node): readonly Ast.Declaration[] {
  let name: Ast.Node | undefined;
  if (ts.isTypeReferenceNode(node)) name = node.typeName;
  else if (ts.isExpressionWithTypeArguments(node)) name = node.expression;
  else if (ts.isImportTypeNode(node)) name = node.qualifier;
  const symbol = name && checker.getSymbolAtLocation(name);
  const isImport = symbol && symbol.flags & ts.SymbolFlags.Alias;
  return (isImport ? checker.getAliasedSymbol(symbol) : symbol)?.declarations ?? [];
}

export function argumentsIn({ node, scope }: Written): Written[] {
  const given =
    node && "typeArguments" in node ? (node as Ast.NodeWithTypeArguments).typeArguments : undefined;
  return (given ?? []).map((each) => ({ node: each, scope, notes: [] }));
}

function bind(parameters: readonly Ast.TypeParameterDeclaration[] | undefined, reference: Written): Scope {
  const given = argumentsIn(reference);
  const scope = new Map<Ast.Node, Written>();
  parameters?.forEach((parameter, index) => {
    scope.set(
      parameter,
      given[index] ?? { node: defaultTypeOf(parameter), scope: new Map(scope), notes: [] },
    );
  });
  return scope;
}

/** Every end that `start` may lead to, through aliases, unions, intersections, conditions and lookups. */
export function follow(context: TypeContext, start: Written, budget = { left: MOST_EXPANSIONS }): Written[] {
  const { ts, checker } = context;
  const { node, scope, notes } = start;
  if (!node) return [start];
  const into = (inner: Ast.TypeNode): Written[] => follow(context, { node: inner, scope, notes }, budget);
  const onTo = (next: Written): Written[] =>
    follow(context, { ...next, notes: [...notes, ...next.notes] }, budget);

  if (ts.isParenthesizedTypeNode(node) || ts.isOptionalTypeNode(node) || ts.isRestTypeNode(node))
    return into(node.type);
  if (ts.isNamedTupleMember(node))
    return follow(context, { node: node.type, scope, notes: [...notes, node] }, budget);
  if (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword) return into(node.type);
  if (ts.isUnionTypeNode(node)) return node.types.flatMap(into);
  if (ts.isConditionalTypeNode(node)) {
    const inferred = bindInferred(context, node, scope, budget);
    // An array that is rebuilt from its items keeps its own constraints.
    const lists = inferred === scope ? [] : into(node.checkType).filter((end) => itemOf(context, end, 0));
    const kept = lists.length > 0 ? sharedNotes(lists) : notes;
    return [
      ...follow(context, { node: node.trueType, scope: inferred, notes: kept }, budget),
      ...into(node.falseType),
    ];
  }
  if (ts.isIntersectionTypeNode(node)) {
    const parts = node.types.map(into);
    const shared = parts.flatMap((ends) => sharedNotes(ends).filter((note) => constrains(context, note)));
    return parts.flat().map((end) => ({ ...end, notes: [...new Set([...end.notes, ...shared])] }));
  }
  const constraint =
    ts.isMappedTypeNode(node) && mappedSource(context, node) && node.typeParameter.constraint;
  if (constraint && ts.isTypeOperatorNode(constraint) && budget.left-- > 0) {
    // Mapping an array gives an array, and mapping a primitive changes nothing.
    const sources = into(constraint.type);
    const kept = sources.filter((end) => {
      const type = end.node && checker.getTypeFromTypeNode(end.node);
      return type && (listIn(context, type) ?? primitiveIn(context, type));
    });
    return kept.length === sources.length ? kept : [start, ...kept];
  }
  if (ts.isIndexedAccessTypeNode(node)) {
    const [key] = targetsOf(context, node.indexType);
    const mapped = key && ts.isMappedTypeNode(key.parent) ? scope.get(key) : undefined;
    if (mapped) return onTo(mapped);
    if (budget.left-- <= 0) return [start];
    const owner: Written = { node: node.objectType, scope, notes: [] };
    const found = follow(context, { node: node.indexType, scope, notes: [] }, budget).flatMap((index) => {
      const type = index.node && checker.getTypeFromTypeNode(index.node);
      if (type?.isStringLiteral()) return lookUp(context, owner, type.value) ?? [];
      const position = type?.isNumberLiteral() ? type.value : 0;
      return follow(context, owner, budget).flatMap((end) => itemOf(context, end, position) ?? []);
    });
    return found.length > 0 ? found.flatMap(onTo) : [start];
  }

  for (const target of targetsOf(context, node)) {
    const bound = ts.isMappedTypeNode(target.parent) ? undefined : scope.get(target);
    if (bound) return onTo(bound);
    const [promised] =
      ts.isInterfaceDeclaration(target) && target.name.text === "Promise" ? argumentsIn(start) : [];
    if (promised) return onTo(promised);
    if (!ts.isTypeAliasDeclaration(target)) continue;
    if (target.typeParameters ? budget.left-- <= 0 : notes.includes(target)) break;
    // The comments of `Partial` and `Int` are for programmers, and say nothing about this API.
    const isOurs = target.name.text === "Int" && target.getText().includes(INT_MARK);
    const own = isOurs || isFromLibrary(context, target) ? [] : [target];
    return onTo({ node: target.type, scope: bind(target.typeParameters, start), notes: own });
  }
  return [start];
}

/** In `T extends (infer U)[]`, `U` is the item of `T`. */
function bindInferred(
  context: TypeContext,
  node: Ast.ConditionalTypeNode,
  scope: Scope,
  budget: { left: number },
): Scope {
  const { ts } = context;
  const endsOf = (each: Ast.TypeNode): Written[] => follow(context, { node: each, scope, notes: [] }, budget);
  const [pattern] = endsOf(node.extendsType).flatMap((end) => itemOf(context, end, 0) ?? []);
  const inferred = pattern && follow(context, pattern, budget)[0]?.node;
  if (!inferred || !ts.isInferTypeNode(inferred)) return scope;
  const [item] = endsOf(node.checkType).flatMap((end) => itemOf(context, end, 0) ?? []);
  return item ? new Map([...scope, [inferred.typeParameter, item]]) : scope;
}

/** The notes that lead to every one of `ends`. */
export function sharedNotes(ends: readonly Written[]): readonly Ast.Declaration[] {
  return ends[0]?.notes.filter((note) => ends.every(({ notes }) => notes.includes(note))) ?? [];
}

/** The item at `position`, where `end` is an array or a tuple. */
export function itemOf(context: TypeContext, end: Written, position: number): Written | undefined {
  const { ts, checker } = context;
  const { node, scope } = end;
  if (!node) return undefined;
  if (ts.isArrayTypeNode(node)) return { node: node.elementType, scope, notes: [] };
  if (!ts.isTupleTypeNode(node)) {
    return checker.isArrayType(checker.getTypeFromTypeNode(node)) ? argumentsIn(end)[0] : undefined;
  }
  let left = position;
  for (const element of node.elements) {
    const item: Written = { node: element, scope, notes: [] };
    if (ts.isRestTypeNode(element) || (ts.isNamedTupleMember(element) && element.dotDotDotToken)) {
      const [spread] = follow(context, item);
      const type = spread?.node && checker.getTypeFromTypeNode(spread.node);
      const length =
        type && checker.isTupleType(type) ? checker.getTypeArguments(type as TypeReference).length : Infinity;
      if (left < length) return spread && itemOf(context, spread, left);
      left -= length;
    } else if (left-- === 0) {
      return item;
    }
  }
  return undefined;
}

/** The scope in which one of `ends` reaches `owner`: an interface, a class, or an object or mapped type. */
export function scopeOf(
  context: TypeContext,
  ends: readonly Written[],
  owner: Ast.Node,
  depth = 0,
): Scope | undefined {
  const { ts } = context;
  for (const end of depth > 16 ? [] : ends) {
    if (end.node === owner) return end.scope;
    for (const target of end.node ? targetsOf(context, end.node) : []) {
      if (!ts.isInterfaceDeclaration(target) && !ts.isClassLike(target)) continue;
      const scope = bind(target.typeParameters, end);
      const found =
        target === owner ? scope : scopeOf(context, basesOf(context, target, scope), owner, depth + 1);
      if (found) return found;
    }
  }
  return undefined;
}

export function basesOf(context: TypeContext, declaration: Ast.Declaration, scope = NO_SCOPE): Written[] {
  const clauses = (declaration as Partial<Ast.InterfaceDeclaration>).heritageClauses ?? [];
  return clauses
    .filter(({ token }) => token === context.ts.SyntaxKind.ExtendsKeyword)
    .flatMap(({ types }) => types.flatMap((node) => follow(context, { node, scope, notes: [] })));
}

/** The `T` of `T[K]`, where a mapped type passes on the values that it maps. */
function mappedSource(
  context: TypeContext,
  { type, typeParameter }: Ast.MappedTypeNode,
): Ast.TypeNode | undefined {
  const { ts } = context;
  const find = (node: Ast.Node): Ast.TypeNode | undefined =>
    ts.isIndexedAccessTypeNode(node) && targetsOf(context, node.indexType)[0] === typeParameter
      ? node.objectType
      : ts.forEachChild(node, find);
  return type && find(type);
}

/** `Owner["name"]` */
function lookUp(context: TypeContext, owner: Written, name: string): Written | undefined {
  const ends = follow(context, owner);
  for (const { node } of [owner, ...ends]) {
    const property = node && context.checker.getTypeFromTypeNode(node).getProperty(name);
    if (property) return writtenProperty(context, property, ends);
  }
  return undefined;
}

/** An intersection gives a property several declarations, and the constraints of all of them hold. */
function declaredProperty(
  context: TypeContext,
  notes: readonly Ast.Declaration[],
  ends: readonly Written[],
): Written {
  const all = notes.flatMap((note): Written[] => {
    const { type: node } = note as Partial<Ast.PropertySignature>;
    const owner = context.ts.isParameter(note) ? note.parent.parent : note.parent;
    return node ? [{ node, scope: scopeOf(context, ends, owner) ?? NO_SCOPE, notes: [] }] : [];
  });
  if (all.length <= 1) return { scope: NO_SCOPE, ...all[0], notes };
  const main = all.find((each) => notesInArguments(context, follow(context, each)).length > 0) ?? all[0];
  const others = all.filter((each) => each !== main).flatMap((each) => sharedNotes(follow(context, each)));
  return {
    scope: NO_SCOPE,
    ...main,
    notes: [...notes, ...others.filter((note) => constrains(context, note))],
  };
}

/** How a property was written, in an object that was written as `ends`. */
export function writtenProperty(
  context: TypeContext,
  property: TypeSymbol,
  ends: readonly Written[],
): Written {
  const mapping = context.checker.getPropertyMapping(property);
  if (!mapping) return declaredProperty(context, property.declarations ?? [], ends);

  const { node, origin } = mapping;
  const scope = scopeOf(context, ends, node) ?? NO_SCOPE;

  const source: Written = { node: mappedSource(context, node), scope, notes: [] };
  if (!source.node) return { node: node.type, scope, notes: [] };
  const value = origin
    ? writtenProperty(context, origin, follow(context, source))
    : lookUp(context, source, property.name);
  return {
    node: node.type,
    scope: value ? new Map([...scope, [node.typeParameter, value]]) : scope,
    notes: [],
  };
}

/** The constraining notes among the arguments of `ends`, which are all that sets `Page<Email>` apart from `Page<string>`. */
export function notesInArguments(
  context: TypeContext,
  ends: readonly Written[],
  depth = 0,
): Ast.Declaration[] {
  const { ts } = context;
  const inner = ends.flatMap((end): Written[] => {
    const { node, scope } = end;
    if (!node || depth > 4) return [];
    if (ts.isTypeLiteralNode(node) || ts.isMappedTypeNode(node)) return [...scope.values()];
    const items = ts.isArrayTypeNode(node)
      ? [node.elementType]
      : ts.isTupleTypeNode(node)
        ? node.elements
        : [];
    return [...argumentsIn(end), ...items.map((each) => ({ node: each, scope, notes: [] }))];
  });
  return [...new Set(inner)].flatMap((each) => {
    const next = follow(context, each);
    const own = next.flatMap(({ notes }) => notes.filter((note) => constrains(context, note)));
    return [...new Set(own), ...notesInArguments(context, next, depth + 1)];
  });
}

/** How the key and the value of an index signature were written. */
export function writtenIndex(
  context: TypeContext,
  info: IndexInfo,
  ends: readonly Written[],
  depth = 0,
): [Written, Written] {
  const { ts } = context;
  const { declaration } = info;
  if (declaration) {
    const scope = scopeOf(context, ends, declaration.parent) ?? new Map();
    return [
      { node: declaration.parameters[0]?.type, scope, notes: [] },
      { node: declaration.type, scope, notes: [declaration] },
    ];
  }
  for (const { node, scope } of depth > 8 ? [] : ends) {
    if (!node || !ts.isMappedTypeNode(node)) continue;
    // `Partial<Record<K, V>>` passes on the signature of what it maps.
    if (node.type && ts.isIndexedAccessTypeNode(node.type)) {
      const sources = follow(context, { node: node.type.objectType, scope, notes: [] });
      const [source] = sources.flatMap((each) =>
        each.node ? context.checker.getIndexInfosOfType(context.checker.getTypeFromTypeNode(each.node)) : [],
      );
      return writtenIndex(context, source ?? info, sources, depth + 1);
    }
    return [
      { node: node.typeParameter.constraint, scope, notes: [] },
      { node: node.type, scope, notes: [] },
    ];
  }
  return [writtenAs(undefined), writtenAs(undefined)];
}
