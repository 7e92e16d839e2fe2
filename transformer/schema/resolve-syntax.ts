// Resolves a type's syntax to its leaves, and finds the syntax of its items, properties and index signatures.
// A leaf is a type node that remains after expanding aliases, unions, intersections and other type operators.
import type * as Ast from "../compiler/ast";
import type { IndexInfo, TypeReference, TypeSymbol } from "../compiler/checker";
import type { TypeContext } from "../compiler/program";
import { argumentConstraints } from "./argument-constraints";
import { outcomeOf } from "./branches";
import { isThirdParty } from "./libraries";
import { arrayIn, INT_MARKER, isFromLibrary, primitiveIn, propertyType } from "./type-queries";
import {
  argumentSyntax,
  bind,
  boundSyntax,
  hasConstraintTag,
  mappedSource,
  NO_BINDINGS,
  perNode,
  sharedDocNodes,
  syntaxOf,
  targetsOf,
  type TypeBindings,
  type TypeSyntax,
} from "./type-syntax";
import { step } from "./work-limit";

/** A use of a generic alias. `outer` is the one whose body holds that use. */
interface Expansion {
  readonly alias: Ast.TypeAliasDeclaration;
  readonly bindings: TypeBindings;
  readonly outer: Expansion | undefined;
}

const expansions = new WeakMap<TypeBindings, Expansion>();
const resolved = new WeakMap<TypeSyntax, readonly TypeSyntax[]>();

/**
 * Expands `start` to its leaves through aliases, unions, intersections, conditional types and indexed access.
 */
export function resolveLeaves(context: TypeContext, start: TypeSyntax): readonly TypeSyntax[] {
  let leaves = resolved.get(start);
  if (!leaves) resolved.set(start, (leaves = step(() => expand(context, start))));
  return leaves;
}

function expand(context: TypeContext, start: TypeSyntax): readonly TypeSyntax[] {
  const { ts, checker } = context;
  const { node, bindings, docNodes } = start;
  if (!node) return [start];
  const into = (inner: Ast.TypeNode): readonly TypeSyntax[] =>
    resolveLeaves(context, { node: inner, bindings, docNodes });
  const onTo = (next: TypeSyntax): readonly TypeSyntax[] =>
    resolveLeaves(context, { ...next, docNodes: [...docNodes, ...next.docNodes] });

  // A helper mentions its parameter many times, so the argument is resolved once, apart from `docNodes`.
  const bound = boundSyntax(context, node, bindings);
  if (bound)
    return resolveLeaves(context, bound).map((leaf) => ({
      ...leaf,
      docNodes: [...docNodes, ...leaf.docNodes],
    }));
  if (ts.isParenthesizedTypeNode(node) || ts.isOptionalTypeNode(node) || ts.isRestTypeNode(node))
    return into(node.type);
  if (ts.isNamedTupleMember(node))
    return resolveLeaves(context, { node: node.type, bindings, docNodes: [...docNodes, node] });
  if (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword) return into(node.type);
  if (ts.isUnionTypeNode(node)) return node.types.flatMap(into);
  if (ts.isConditionalTypeNode(node)) {
    const outcome = outcomeOf(context, node, bindings);
    if (outcome !== undefined) return into(outcome ? node.trueType : node.falseType);
    const results = bindToJson(context, node, bindings);
    if (results.length > 0) {
      const branches = results.flatMap((each) =>
        resolveLeaves(context, { node: node.trueType, bindings: each, docNodes }),
      );
      return distinct(context, [...branches, ...into(node.falseType)]);
    }
    const inferred = bindInferred(context, node, bindings);
    // An array that is rebuilt from its item type keeps its own constraints.
    const lists =
      inferred === bindings ? [] : into(node.checkType).filter((leaf) => itemSyntax(context, leaf, 0));
    const kept = lists.length > 0 ? sharedDocNodes(lists) : docNodes;
    return distinct(context, [
      ...resolveLeaves(context, { node: node.trueType, bindings: inferred, docNodes: kept }),
      ...into(node.falseType),
    ]);
  }
  if (ts.isIntersectionTypeNode(node)) {
    const parts = node.types.map(into);
    const shared = parts.flatMap((leaves) =>
      sharedDocNodes(leaves).filter((docNode) => hasConstraintTag(context, docNode)),
    );
    return parts.flat().map((leaf) => ({ ...leaf, docNodes: [...new Set([...leaf.docNodes, ...shared])] }));
  }
  const constraint =
    ts.isMappedTypeNode(node) && mappedSource(context, node) && node.typeParameter.constraint;
  if (constraint && ts.isTypeOperatorNode(constraint)) {
    // A mapped type turns an array into an array, and leaves a primitive unchanged.
    const sources = into(constraint.type);
    const kept = sources.filter((leaf) => {
      const type = leaf.node && checker.getTypeFromTypeNode(leaf.node);
      return type && (arrayIn(context, type) ?? primitiveIn(context, type));
    });
    return kept.length === sources.length ? kept : [start, ...kept];
  }
  if (ts.isIndexedAccessTypeNode(node)) {
    const owner: TypeSyntax = { node: node.objectType, bindings, docNodes: [] };
    const found = resolveLeaves(context, { node: node.indexType, bindings, docNodes: [] }).flatMap(
      (index) => {
        const type = index.node && checker.getTypeFromTypeNode(index.node);
        if (type?.isStringLiteral()) return lookUpProperty(context, owner, type.value) ?? [];
        const named = type ? namedProperties(context, owner, index) : [];
        if (named.length > 0) return named;
        const position = type?.isNumberLiteral() ? type.value : 0;
        return resolveLeaves(context, owner).flatMap((leaf) => itemSyntax(context, leaf, position) ?? []);
      },
    );
    return found.length > 0 ? distinct(context, found.flatMap(onTo)) : [start];
  }

  for (const target of targetsOf(context, node)) {
    const [promised] =
      ts.isInterfaceDeclaration(target) && target.name.text === "Promise" ? argumentSyntax(start) : [];
    if (promised) return onTo(promised);
    if (!ts.isTypeAliasDeclaration(target)) continue;
    const given = bind(target.typeParameters, start);
    const expansion = { alias: target, bindings: given, outer: expansions.get(bindings) };
    if (target.typeParameters ? isRepetition(context, expansion) : docNodes.includes(target)) break;
    if (target.typeParameters) expansions.set(given, expansion);
    // The doc comments of library aliases such as `Partial` and `Int` do not describe the user's API.
    const isOurs = target.name.text === "Int" && target.getText().includes(INT_MARKER);
    const own = isOurs || isFromLibrary(context, target) ? [] : [target];
    return onTo({ node: target.type, bindings: given, docNodes: own });
  }
  return [start];
}

const MAX_LOOPS = 16;

function usesIn(context: TypeContext, node: Ast.Node, alias: Ast.Declaration): number {
  let count = Number(targetsOf(context, node).includes(alias));
  context.ts.forEachChild(node, (child) => void (count += usesIn(context, child, alias)));
  return count;
}

function expansionsOf(alias: Ast.Node, innermost: Expansion | undefined): Expansion[] {
  const found: Expansion[] = [];
  for (let each = innermost; each; each = each.outer) if (each.alias === alias) found.push(each);
  return found;
}

/** Whether `bindings` belong to an expansion of the generic `alias`, or to one within it. */
export function isInsideAlias(alias: Ast.Node, bindings: TypeBindings): boolean {
  return expansionsOf(alias, expansions.get(bindings)).length > 0;
}

/**
 * Whether an alias refers to itself with nothing new from its caller. `Flat<Email[][]>` passes on `Email[]`, which is
 * new. An accumulator or an unknown `infer` variable is not, and following it would never end. A user's alias that
 * uses itself once is a plain loop, which is cheap to follow for a while.
 */
function isRepetition(context: TypeContext, { alias, bindings, outer }: Expansion): boolean {
  const earlier = expansionsOf(alias, outer);
  if (earlier.length === 0) return false;
  if (earlier.length < MAX_LOOPS && !isThirdParty(alias) && usesIn(context, alias.type, alias) === 1)
    return false;
  const leavesIn = (each: TypeBindings): TypeSyntax[] =>
    [...each.values()].flatMap((argument) => resolveLeaves(context, argument));
  const seen = new Set(earlier.flatMap((each) => leavesIn(each.bindings)).map(({ node }) => node));
  const isInternal = (leaf: TypeSyntax): boolean =>
    (leaf.node !== undefined && isThirdParty(leaf.node) && isThirdParty(alias)) ||
    expansionsOf(alias, expansions.get(leaf.bindings)).some((each) => earlier.includes(each));
  return leavesIn(bindings).every((leaf) => seen.has(leaf.node) || isInternal(leaf));
}

/** Removes the leaves that another branch has already given, whichever helpers it went through. */
function distinct(context: TypeContext, leaves: readonly TypeSyntax[]): TypeSyntax[] {
  const { ts } = context;
  const matters = (docNode: Ast.Node): boolean =>
    !ts.isTypeAliasDeclaration(docNode) || !docNode.typeParameters || hasConstraintTag(context, docNode);
  const covers = (one: TypeSyntax, other: TypeSyntax): boolean =>
    other.docNodes.every((docNode) => one.docNodes.includes(docNode) || !matters(docNode));
  const byNode = new Map<Ast.Node | undefined, TypeSyntax[]>();
  return leaves.filter((leaf) => {
    const others = byNode.get(leaf.node) ?? [];
    if (others.some((each) => each.bindings === leaf.bindings && covers(each, leaf) && covers(leaf, each)))
      return false;
    byNode.set(leaf.node, [...others, leaf]);
    return true;
  });
}

/** For `T extends (infer U)[]`, binds `U` to the item type of `T`. */
function bindInferred(
  context: TypeContext,
  node: Ast.ConditionalTypeNode,
  bindings: TypeBindings,
): TypeBindings {
  const { ts } = context;
  const leavesOf = (each: Ast.TypeNode): readonly TypeSyntax[] =>
    resolveLeaves(context, { node: each, bindings, docNodes: [] });
  const [pattern] = leavesOf(node.extendsType).flatMap((leaf) => itemSyntax(context, leaf, 0) ?? []);
  const inferred = pattern && resolveLeaves(context, pattern)[0]?.node;
  if (!inferred || !ts.isInferTypeNode(inferred)) return bindings;
  const [item] = leavesOf(node.checkType).flatMap((leaf) => itemSyntax(context, leaf, 0) ?? []);
  return item ? withInferred(bindings, inferred.typeParameter, item) : bindings;
}

/** For `T extends { toJSON(): infer J }`, gives a binding of `J` for each member of `T` that has the method. */
function bindToJson(
  context: TypeContext,
  { checkType, extendsType }: Ast.ConditionalTypeNode,
  bindings: TypeBindings,
): TypeBindings[] {
  const { ts, checker } = context;
  const resultOf = (node: Ast.TypeNode | undefined): Ast.TypeNode | undefined => {
    const method = node && propertyType(context, checker.getTypeFromTypeNode(node), "toJSON");
    const declaration = method?.getCallSignatures()[0]?.declaration;
    return declaration && !ts.isJSDocSignature(declaration) ? declaration.type : undefined;
  };
  const inferred = ts.isTypeLiteralNode(extendsType) ? resultOf(extendsType) : undefined;
  if (!inferred || !ts.isInferTypeNode(inferred)) return [];
  const members = resolveLeaves(context, { node: checkType, bindings, docNodes: [] });
  return [...new Set(members.flatMap(({ node }) => resultOf(node) ?? []))].map((result) =>
    withInferred(bindings, inferred.typeParameter, syntaxOf(result)),
  );
}

function withInferred(bindings: TypeBindings, parameter: Ast.Node, value: TypeSyntax): TypeBindings {
  const extended = new Map([...bindings, [parameter, value]]);
  const expansion = expansions.get(bindings);
  if (expansion) expansions.set(extended, expansion);
  return extended;
}

/** Returns the syntax of the item at `position`, if `leaf` is an array or a tuple. */
export function itemSyntax(context: TypeContext, leaf: TypeSyntax, position: number): TypeSyntax | undefined {
  const { ts, checker } = context;
  const { node, bindings } = leaf;
  if (!node) return undefined;
  if (ts.isArrayTypeNode(node)) return { node: node.elementType, bindings, docNodes: [] };
  if (!ts.isTupleTypeNode(node)) {
    return checker.isArrayType(checker.getTypeFromTypeNode(node)) ? argumentSyntax(leaf)[0] : undefined;
  }
  let left = position;
  for (const element of node.elements) {
    const item: TypeSyntax = { node: element, bindings, docNodes: [] };
    if (ts.isRestTypeNode(element) || (ts.isNamedTupleMember(element) && element.dotDotDotToken)) {
      const [spread] = resolveLeaves(context, item);
      const type = spread?.node && checker.getTypeFromTypeNode(spread.node);
      const length =
        type && checker.isTupleType(type) ? checker.getTypeArguments(type as TypeReference).length : Infinity;
      if (left < length) return spread && itemSyntax(context, spread, left);
      left -= length;
    } else if (left-- === 0) {
      return item;
    }
  }
  return undefined;
}

/**
 * Finds the type arguments with which one of `leaves` uses `owner`: an interface, class, object or mapped
 * type.
 */
export function bindingsFor(
  context: TypeContext,
  leaves: readonly TypeSyntax[],
  owner: Ast.Node,
  depth = 0,
): TypeBindings | undefined {
  const { ts } = context;
  for (const leaf of depth > 16 ? [] : leaves) {
    if (leaf.node === owner) return leaf.bindings;
    for (const target of leaf.node ? targetsOf(context, leaf.node) : []) {
      if (!ts.isInterfaceDeclaration(target) && !ts.isClassLike(target)) continue;
      const bindings = bind(target.typeParameters, leaf);
      const found =
        target === owner
          ? bindings
          : bindingsFor(context, basesOf(context, target, bindings), owner, depth + 1);
      if (found) return found;
    }
  }
  return undefined;
}

export function basesOf(
  context: TypeContext,
  declaration: Ast.Declaration,
  bindings = NO_BINDINGS,
): readonly TypeSyntax[] {
  return bindings.size === 0 ? plainBasesOf(context, declaration) : findBases(context, declaration, bindings);
}

/** Each property of each member of a union asks for the bases of every member. */
const plainBasesOf = perNode((context, declaration: Ast.Declaration) =>
  findBases(context, declaration, NO_BINDINGS),
);

function findBases(context: TypeContext, declaration: Ast.Declaration, bindings: TypeBindings): TypeSyntax[] {
  const clauses = (declaration as Partial<Ast.InterfaceDeclaration>).heritageClauses ?? [];
  return clauses
    .filter(({ token }) => token === context.ts.SyntaxKind.ExtendsKeyword)
    .flatMap(({ types }) =>
      types.flatMap((node) => resolveLeaves(context, { node, bindings, docNodes: [] })),
    );
}

/** Resolves `Owner[keyof Keys]`. Gives nothing unless every value has syntax, since a part would be too strict. */
function namedProperties(context: TypeContext, owner: TypeSyntax, index: TypeSyntax): TypeSyntax[] {
  const { ts, checker } = context;
  const { node } = index;
  if (!node || !ts.isTypeOperatorNode(node) || node.operator !== ts.SyntaxKind.KeyOfKeyword) return [];
  const [keys, ...others] = resolveLeaves(context, { ...index, node: node.type });
  const type = keys?.node && others.length === 0 && checker.getTypeFromTypeNode(keys.node);
  if (!type || checker.isMappedType(type) || checker.getIndexInfosOfType(type).length > 0) return [];
  const values = type.getProperties().map(({ name }) => lookUpProperty(context, owner, name));
  return values.every((value): value is TypeSyntax => value?.node !== undefined) ? values : [];
}

/** Resolves `Owner["name"]`. */
function lookUpProperty(context: TypeContext, owner: TypeSyntax, name: string): TypeSyntax | undefined {
  const leaves = resolveLeaves(context, owner);
  for (const { node } of [owner, ...leaves]) {
    const property = node && context.checker.getTypeFromTypeNode(node).getProperty(name);
    if (property) return step(() => propertySyntax(context, property, leaves));
  }
  return undefined;
}

/** In an intersection a property can have several declarations, and the constraints of all of them apply. */
function declaredProperty(
  context: TypeContext,
  docNodes: readonly Ast.Declaration[],
  leaves: readonly TypeSyntax[],
): TypeSyntax {
  const all = docNodes.flatMap((docNode): TypeSyntax[] => {
    const { type: node } = docNode as Partial<Ast.PropertySignature>;
    const owner = context.ts.isParameter(docNode) ? docNode.parent.parent : docNode.parent;
    return node ? [{ node, bindings: bindingsFor(context, leaves, owner) ?? NO_BINDINGS, docNodes: [] }] : [];
  });
  if (all.length <= 1) return { bindings: NO_BINDINGS, ...all[0], docNodes };
  const main =
    all.find((each) => argumentConstraints(context, resolveLeaves(context, each)).length > 0) ?? all[0];
  const others = all
    .filter((each) => each !== main)
    .flatMap((each) => sharedDocNodes(resolveLeaves(context, each)));
  return {
    bindings: NO_BINDINGS,
    ...main,
    docNodes: [...docNodes, ...others.filter((docNode) => hasConstraintTag(context, docNode))],
  };
}

/** Returns the syntax of a property's type. `leaves` is the syntax of the object that has the property. */
export function propertySyntax(
  context: TypeContext,
  property: TypeSymbol,
  leaves: readonly TypeSyntax[],
): TypeSyntax {
  const mapping = context.checker.getPropertyMapping(property);
  if (!mapping) return declaredProperty(context, property.declarations ?? [], leaves);

  const { node, origin } = mapping;
  const bindings = bindingsFor(context, leaves, node) ?? NO_BINDINGS;

  const source: TypeSyntax = { node: mappedSource(context, node), bindings, docNodes: [] };
  if (!source.node) return { node: node.type, bindings, docNodes: [] };
  const value = origin
    ? propertySyntax(context, origin, resolveLeaves(context, source))
    : lookUpProperty(context, source, property.name);
  return {
    node: node.type,
    bindings: value ? new Map([...bindings, [node.typeParameter, value]]) : bindings,
    docNodes: [],
  };
}

/** Returns the syntax of an index signature's key type and value type. */
export function indexSyntax(
  context: TypeContext,
  info: IndexInfo,
  leaves: readonly TypeSyntax[],
  depth = 0,
): [TypeSyntax, TypeSyntax] {
  const { ts } = context;
  const { declaration } = info;
  if (declaration) {
    const bindings = bindingsFor(context, leaves, declaration.parent) ?? new Map();
    return [
      { node: declaration.parameters[0]?.type, bindings, docNodes: [] },
      { node: declaration.type, bindings, docNodes: [declaration] },
    ];
  }
  for (const { node, bindings } of depth > 8 ? [] : leaves) {
    if (!node || !ts.isMappedTypeNode(node)) continue;
    // `Partial<Record<K, V>>` inherits the index signature of the type that it maps.
    if (node.type && ts.isIndexedAccessTypeNode(node.type)) {
      const sources = resolveLeaves(context, { node: node.type.objectType, bindings, docNodes: [] });
      const [source] = sources.flatMap((each) =>
        each.node ? context.checker.getIndexInfosOfType(context.checker.getTypeFromTypeNode(each.node)) : [],
      );
      return indexSyntax(context, source ?? info, sources, depth + 1);
    }
    return [
      { node: node.typeParameter.constraint, bindings, docNodes: [] },
      { node: node.type, bindings, docNodes: [] },
    ];
  }
  return [syntaxOf(undefined), syntaxOf(undefined)];
}
