// Resolves a type's syntax to its leaves, and finds the syntax of its items, properties and index signatures.
// A leaf is a type node that remains after expanding aliases, unions, intersections and other type operators.
import type * as Ast from "../compiler/ast";
import type { IndexInfo, TypeReference, TypeSymbol } from "../compiler/checker";
import type { TypeContext } from "../compiler/program";
import { arrayIn, INT_MARKER, isFromLibrary, primitiveIn } from "./type-queries";
import {
  argumentSyntax,
  bind,
  hasConstraintTag,
  mappedSource,
  NO_BINDINGS,
  sharedDocNodes,
  syntaxOf,
  targetsOf,
  type TypeBindings,
  type TypeSyntax,
} from "./type-syntax";

/** Generic aliases can recurse infinitely. */
const MAX_EXPANSIONS = 200;

/**
 * Expands `start` to its leaves through aliases, unions, intersections, conditional types and indexed access.
 */
export function resolveLeaves(
  context: TypeContext,
  start: TypeSyntax,
  budget = { left: MAX_EXPANSIONS },
): TypeSyntax[] {
  const { ts, checker } = context;
  const { node, bindings, docNodes } = start;
  if (!node) return [start];
  const into = (inner: Ast.TypeNode): TypeSyntax[] =>
    resolveLeaves(context, { node: inner, bindings, docNodes }, budget);
  const onTo = (next: TypeSyntax): TypeSyntax[] =>
    resolveLeaves(context, { ...next, docNodes: [...docNodes, ...next.docNodes] }, budget);

  if (ts.isParenthesizedTypeNode(node) || ts.isOptionalTypeNode(node) || ts.isRestTypeNode(node))
    return into(node.type);
  if (ts.isNamedTupleMember(node))
    return resolveLeaves(context, { node: node.type, bindings, docNodes: [...docNodes, node] }, budget);
  if (ts.isTypeOperatorNode(node) && node.operator === ts.SyntaxKind.ReadonlyKeyword) return into(node.type);
  if (ts.isUnionTypeNode(node)) return node.types.flatMap(into);
  if (ts.isConditionalTypeNode(node)) {
    const inferred = bindInferred(context, node, bindings, budget);
    // An array that is rebuilt from its item type keeps its own constraints.
    const lists =
      inferred === bindings ? [] : into(node.checkType).filter((leaf) => itemSyntax(context, leaf, 0));
    const kept = lists.length > 0 ? sharedDocNodes(lists) : docNodes;
    return [
      ...resolveLeaves(context, { node: node.trueType, bindings: inferred, docNodes: kept }, budget),
      ...into(node.falseType),
    ];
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
  if (constraint && ts.isTypeOperatorNode(constraint) && budget.left-- > 0) {
    // A mapped type turns an array into an array, and leaves a primitive unchanged.
    const sources = into(constraint.type);
    const kept = sources.filter((leaf) => {
      const type = leaf.node && checker.getTypeFromTypeNode(leaf.node);
      return type && (arrayIn(context, type) ?? primitiveIn(context, type));
    });
    return kept.length === sources.length ? kept : [start, ...kept];
  }
  if (ts.isIndexedAccessTypeNode(node)) {
    const [key] = targetsOf(context, node.indexType);
    const mapped = key && ts.isMappedTypeNode(key.parent) ? bindings.get(key) : undefined;
    if (mapped) return onTo(mapped);
    if (budget.left-- <= 0) return [start];
    const owner: TypeSyntax = { node: node.objectType, bindings, docNodes: [] };
    const found = resolveLeaves(context, { node: node.indexType, bindings, docNodes: [] }, budget).flatMap(
      (index) => {
        const type = index.node && checker.getTypeFromTypeNode(index.node);
        if (type?.isStringLiteral()) return lookUpProperty(context, owner, type.value) ?? [];
        const position = type?.isNumberLiteral() ? type.value : 0;
        return resolveLeaves(context, owner, budget).flatMap(
          (leaf) => itemSyntax(context, leaf, position) ?? [],
        );
      },
    );
    return found.length > 0 ? found.flatMap(onTo) : [start];
  }

  for (const target of targetsOf(context, node)) {
    const bound = ts.isMappedTypeNode(target.parent) ? undefined : bindings.get(target);
    if (bound) return onTo(bound);
    const [promised] =
      ts.isInterfaceDeclaration(target) && target.name.text === "Promise" ? argumentSyntax(start) : [];
    if (promised) return onTo(promised);
    if (!ts.isTypeAliasDeclaration(target)) continue;
    if (target.typeParameters ? budget.left-- <= 0 : docNodes.includes(target)) break;
    // The doc comments of library aliases such as `Partial` and `Int` do not describe the user's API.
    const isOurs = target.name.text === "Int" && target.getText().includes(INT_MARKER);
    const own = isOurs || isFromLibrary(context, target) ? [] : [target];
    return onTo({ node: target.type, bindings: bind(target.typeParameters, start), docNodes: own });
  }
  return [start];
}

/** For `T extends (infer U)[]`, binds `U` to the item type of `T`. */
function bindInferred(
  context: TypeContext,
  node: Ast.ConditionalTypeNode,
  bindings: TypeBindings,
  budget: { left: number },
): TypeBindings {
  const { ts } = context;
  const leavesOf = (each: Ast.TypeNode): TypeSyntax[] =>
    resolveLeaves(context, { node: each, bindings, docNodes: [] }, budget);
  const [pattern] = leavesOf(node.extendsType).flatMap((leaf) => itemSyntax(context, leaf, 0) ?? []);
  const inferred = pattern && resolveLeaves(context, pattern, budget)[0]?.node;
  if (!inferred || !ts.isInferTypeNode(inferred)) return bindings;
  const [item] = leavesOf(node.checkType).flatMap((leaf) => itemSyntax(context, leaf, 0) ?? []);
  return item ? new Map([...bindings, [inferred.typeParameter, item]]) : bindings;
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
): TypeSyntax[] {
  const clauses = (declaration as Partial<Ast.InterfaceDeclaration>).heritageClauses ?? [];
  return clauses
    .filter(({ token }) => token === context.ts.SyntaxKind.ExtendsKeyword)
    .flatMap(({ types }) =>
      types.flatMap((node) => resolveLeaves(context, { node, bindings, docNodes: [] })),
    );
}

/** Resolves `Owner["name"]`. */
function lookUpProperty(context: TypeContext, owner: TypeSyntax, name: string): TypeSyntax | undefined {
  const leaves = resolveLeaves(context, owner);
  for (const { node } of [owner, ...leaves]) {
    const property = node && context.checker.getTypeFromTypeNode(node).getProperty(name);
    if (property) return propertySyntax(context, property, leaves);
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

/**
 * Returns the doc nodes with constraint tags among the type arguments of `leaves`. Only these distinguish
 * `Page<Email>` from `Page<string>`.
 */
export function argumentConstraints(
  context: TypeContext,
  leaves: readonly TypeSyntax[],
  depth = 0,
): Ast.Declaration[] {
  const { ts } = context;
  const inner = leaves.flatMap((leaf): TypeSyntax[] => {
    const { node, bindings } = leaf;
    if (!node || depth > 4) return [];
    if (ts.isTypeLiteralNode(node) || ts.isMappedTypeNode(node)) return [...bindings.values()];
    const items = ts.isArrayTypeNode(node)
      ? [node.elementType]
      : ts.isTupleTypeNode(node)
        ? node.elements
        : [];
    return [...argumentSyntax(leaf), ...items.map((each) => ({ node: each, bindings, docNodes: [] }))];
  });
  return [...new Set(inner)].flatMap((each) => {
    const next = resolveLeaves(context, each);
    const own = next.flatMap(({ docNodes }) =>
      docNodes.filter((docNode) => hasConstraintTag(context, docNode)),
    );
    return [...new Set(own), ...argumentConstraints(context, next, depth + 1)];
  });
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
