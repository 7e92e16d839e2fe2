// A type as it appears in the source. The checker reduces an alias such as `Email` to `string`, which loses its
// doc tags. The checker's type still decides what a value is; the syntax only contributes comments and names.
import type * as Ast from "../compiler/ast";
import type { TypeContext } from "../compiler/program";
import { defaultTypeOf } from "../compiler/syntax";
import { isConstraintTag } from "./tags";
import { typeCommentOf } from "./type-comment";

/**
 * Maps each type parameter to its argument. The key parameter of a mapped type maps to the source property.
 */
export type TypeBindings = ReadonlyMap<Ast.Node, TypeSyntax>;

export interface TypeSyntax {
  readonly node?: Ast.TypeNode | undefined;
  readonly bindings: TypeBindings;
  /** The properties and aliases that led to this node, outermost first. Their doc comments apply to it. */
  readonly docNodes: readonly Ast.Declaration[];
}

export const NO_BINDINGS: TypeBindings = new Map();

export function syntaxOf(node: Ast.TypeNode | undefined, ...docNodes: Ast.Declaration[]): TypeSyntax {
  return { node, bindings: NO_BINDINGS, docNodes };
}

/** Caches `find` for each checker: a node may outlive its program, and then mean something else. */
export function perNode<Node extends Ast.Node, T>(
  find: (context: TypeContext, node: Node) => T,
): (context: TypeContext, node: Node) => T {
  const caches = new WeakMap<object, Map<Node, T>>();
  return (context, node) => {
    let cache = caches.get(context.checker);
    if (!cache) caches.set(context.checker, (cache = new Map<Node, T>()));
    let found = cache.get(node);
    if (found === undefined) cache.set(node, (found = find(context, node)));
    return found;
  };
}

export const hasConstraintTag = perNode(({ ts }, docNode) =>
  typeCommentOf(ts, docNode).tags.some(isConstraintTag),
);

/** Returns the declarations that a type reference resolves to, following imports. */
export const targetsOf = perNode(({ ts, checker }, node): readonly Ast.Declaration[] => {
  let name: Ast.Node | undefined;
  if (ts.isTypeReferenceNode(node)) name = node.typeName;
  else if (ts.isExpressionWithTypeArguments(node)) name = node.expression;
  else if (ts.isImportTypeNode(node)) name = node.qualifier;
  const symbol = name && checker.getSymbolAtLocation(name);
  const isImport = symbol && symbol.flags & ts.SymbolFlags.Alias;
  return (isImport ? checker.getAliasedSymbol(symbol) : symbol)?.declarations ?? [];
});

/** Returns what `node` stands for, if it is a bound type parameter, or the `T[K]` of a mapped type. */
export function boundSyntax(
  context: TypeContext,
  node: Ast.TypeNode,
  bindings: TypeBindings,
): TypeSyntax | undefined {
  const { ts } = context;
  if (bindings.size === 0) return undefined;
  const isIndexed = ts.isIndexedAccessTypeNode(node);
  for (const target of targetsOf(context, isIndexed ? node.indexType : node)) {
    if (bindings.has(target) && ts.isMappedTypeNode(target.parent) === isIndexed) return bindings.get(target);
  }
  return undefined;
}

export function argumentSyntax({ node, bindings }: TypeSyntax): TypeSyntax[] {
  const given =
    node && "typeArguments" in node ? (node as Ast.NodeWithTypeArguments).typeArguments : undefined;
  return (given ?? []).map((each) => ({ node: each, bindings, docNodes: [] }));
}

export function bind(
  parameters: readonly Ast.TypeParameterDeclaration[] | undefined,
  reference: TypeSyntax,
): TypeBindings {
  const given = argumentSyntax(reference);
  const bindings = new Map<Ast.Node, TypeSyntax>();
  parameters?.forEach((parameter, index) => {
    bindings.set(
      parameter,
      given[index] ?? { node: defaultTypeOf(parameter), bindings: new Map(bindings), docNodes: [] },
    );
  });
  return bindings;
}

/** Returns the doc nodes that all of `leaves` have in common. */
export function sharedDocNodes(leaves: readonly TypeSyntax[]): readonly Ast.Declaration[] {
  return (
    leaves[0]?.docNodes.filter((docNode) => leaves.every(({ docNodes }) => docNodes.includes(docNode))) ?? []
  );
}

/** For a mapped type whose value type contains `T[K]`, returns `T`. */
export function mappedSource(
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
