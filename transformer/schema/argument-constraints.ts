// Finds the constraint tags in a type's arguments. The checker gives `Page<Email>` and `Page<string>` one type, so
// only these tags tell the two apart.
import type * as Ast from "../compiler/ast";
import type { TypeContext } from "../compiler/program";
import { isThirdParty } from "./libraries";
import { isInsideAlias, resolveLeaves } from "./resolve-syntax";
import {
  argumentSyntax,
  boundSyntax,
  hasConstraintTag,
  targetsOf,
  type TypeBindings,
  type TypeSyntax,
} from "./type-syntax";
import { step } from "./work-limit";

/** A doc node with constraint tags, and the positions of the type arguments that lead to it. */
interface ArgumentConstraint {
  readonly docNode: Ast.Declaration;
  readonly place: string;
}

/** Helpers multiply the places of one doc node. */
const MAX_PLACES = 8;

/** Returns the doc nodes with constraint tags among the type arguments of `leaves`. */
export function argumentConstraints(context: TypeContext, leaves: readonly TypeSyntax[]): Ast.Declaration[] {
  return placedConstraints(context, leaves, 0).map(({ docNode }) => docNode);
}

/** Returns a key that distinguishes `Pair<Email, string>` from `Pair<string, Email>`, which have the same doc nodes. */
export function constraintPlaces(context: TypeContext, leaves: readonly TypeSyntax[]): string {
  return placedConstraints(context, leaves, 0)
    .map(({ place }) => ` ${place}`)
    .join("");
}

function placedConstraints(
  context: TypeContext,
  leaves: readonly TypeSyntax[],
  depth: number,
): ArgumentConstraint[] {
  if (depth > 4 || leaves.every((leaf) => argumentsOfLeaf(context, leaf).length === 0)) return [];
  const places = new Map<Ast.Node, Set<string>>();
  const isNew = ({ docNode, place }: ArgumentConstraint): boolean => {
    const known = places.get(docNode) ?? new Set();
    if (known.has(place) || known.size >= MAX_PLACES) return false;
    places.set(docNode, known.add(place));
    return true;
  };
  return leaves
    .flatMap((leaf) =>
      argumentsOfLeaf(context, leaf).flatMap((argument, index) =>
        callerSyntax(context, argument)
          .flatMap((each) => constraintsIn(context, each, depth))
          .map(({ docNode, place }) => ({ docNode, place: `${index}.${place}` })),
      ),
    )
    .filter(isNew);
}

function argumentsOfLeaf({ ts }: TypeContext, leaf: TypeSyntax): TypeSyntax[] {
  const { node, bindings } = leaf;
  if (!node) return [];
  if (ts.isTypeLiteralNode(node) || ts.isMappedTypeNode(node)) return [...bindings.values()];
  const items = ts.isArrayTypeNode(node) ? [node.elementType] : ts.isTupleTypeNode(node) ? node.elements : [];
  return [...argumentSyntax(leaf), ...items.map((each) => ({ node: each, bindings, docNodes: [] }))];
}

const constraintsByDepth = new WeakMap<TypeSyntax, ArgumentConstraint[][]>();

function constraintsIn(context: TypeContext, argument: TypeSyntax, depth: number): ArgumentConstraint[] {
  const known = constraintsByDepth.get(argument) ?? [];
  constraintsByDepth.set(argument, known);
  return (known[depth] ??= step(() => {
    const leaves = resolveLeaves(context, argument);
    const own = leaves.flatMap(({ docNodes }) =>
      docNodes.filter((docNode) => hasConstraintTag(context, docNode)),
    );
    return [
      ...[...new Set(own)].map((docNode) => ({ docNode, place: "" })),
      ...placedConstraints(context, leaves, depth + 1),
    ];
  }));
}

const callers = new WeakMap<TypeBindings, TypeSyntax[]>();

/**
 * What a conditional helper builds from its parameters has only the constraints that its caller passed in. Returns
 * those arguments in place of such syntax, which saves expanding the helper again.
 */
function callerSyntax(context: TypeContext, syntax: TypeSyntax): TypeSyntax[] {
  const { node, bindings, docNodes } = syntax;
  if (!node || bindings.size === 0 || docNodes.some((docNode) => hasConstraintTag(context, docNode)))
    return [syntax];
  const bound = boundSyntax(context, node, bindings);
  if (bound) return callerSyntax(context, bound);
  const isHelper = (each: Ast.Node): boolean =>
    targetsOf(context, each).some(
      (target) =>
        context.ts.isTypeAliasDeclaration(target) &&
        ((target.typeParameters !== undefined && isThirdParty(target)) || isInsideAlias(target, bindings)) &&
        !hasConstraintTag(context, target),
    );
  if (!isHelper(node)) return [syntax];
  let found = callers.get(bindings);
  if (!found) {
    found = [...new Set([...bindings.values()].flatMap((each) => callerSyntax(context, each)))];
    callers.set(bindings, found);
  }
  return isThirdParty(node) ? found : argumentSyntax(syntax).flatMap((each) => callerSyntax(context, each));
}
