// A tree may use one filter many times. A `NodeUse` is one occurrence, with links to its parent and children.
import { explainOverflow } from "../usage/stack-overflow.js";
import { flatChildrenOf, type Capture, type Layer, type Leaf, type Tree } from "../tree/tree.js";

export interface NodeUse {
  /** Increases in source order. */
  readonly id: number;
  readonly tree: Tree;
  readonly parent: NodeUse | undefined;
  /** The position among the parent's children. */
  readonly index: number;
  children: readonly NodeUse[];
  /** Whether it has no effect on routing, so that it behaves the same for every path and method. */
  neutral: boolean;
  /** Whether it is inside `optional`. */
  readonly optional: boolean;
}

export interface NodeUses {
  readonly root: NodeUse;
  readonly count: number;
  /** Every method that some filter names. */
  readonly methods: ReadonlySet<string>;
  /** Whether some wrapper observes replies, and so may ask for the route's template. */
  readonly observed: boolean;
  /** Whether some wrapper answers CORS preflights. */
  readonly preflighted: boolean;
  /** Whether the tree may hold more than one route. */
  readonly hasAlternatives: boolean;
  /** A filter that may take over the connection, if there is one. Without it a server ignores upgrades. */
  readonly upgradingLeaf: Leaf | undefined;
  /** The wrappers that also apply to an error that the server gives before routing, in source order. */
  readonly serverWide: ReadonlySet<Layer>;
}

const ROUTING_KINDS = new Set<Tree["kind"]>(["segment", "param", "tail", "end", "method"]);
const CHOICE_KINDS = new Set<Tree["kind"]>(["or", "fallback", "optional", "orElse", "recover"]);

const NO_USES: readonly NodeUse[] = [];
const known = new WeakMap<Tree, NodeUses>();

export function nodeUsesOf(tree: Tree): NodeUses {
  if (!known.has(tree))
    known.set(
      tree,
      explainOverflow(() => survey(tree)),
    );
  return known.get(tree)!;
}

function survey(tree: Tree): NodeUses {
  const methods = new Set<string>();
  const serverWide = new Set<Layer>();
  let count = 0;
  let observed = false;
  let preflighted = false;
  let hasAlternatives = false;
  let upgradingLeaf: Leaf | undefined;

  function use(tree: Tree, parent: NodeUse | undefined, index: number): NodeUse {
    const { kind } = tree;
    const optional = parent !== undefined && (parent.optional || parent.tree.kind === "optional");
    const made: NodeUse = { id: count++, tree, parent, index, children: NO_USES, neutral: false, optional };
    if (kind === "method") tree.names.forEach((name) => methods.add(name));
    if (ROUTING_KINDS.has(kind)) return made;

    observed ||= observes(made);
    preflighted ||= kind === "layer" && tree.layer.preflight !== undefined;
    if (kind === "layer" && tree.layer.unparsedRequest) serverWide.add(tree.layer);
    hasAlternatives ||= CHOICE_KINDS.has(kind);
    if (kind === "leaf" && "upgrades" in tree) upgradingLeaf = tree;
    if (kind === "replay") checkInsideBranch(made, tree.capture);
    const children: NodeUse[] = (made.children = []);
    for (const child of flatChildrenOf(tree)) children.push(use(child, made, children.length));
    const neverPasses = kind === "or" && made.children.length === 0;
    made.neutral = !neverPasses && !observes(made) && made.children.every((child) => child.neutral);
    return made;
  }

  const root = use(tree, undefined, 0);
  return { root, count, methods, observed, preflighted, hasAlternatives, upgradingLeaf, serverWide };
}

function checkInsideBranch(replay: NodeUse, capture: Capture): void {
  for (let use = replay; use.parent; use = use.parent) {
    const { tree } = use.parent;
    if (tree.kind === "and" && flatChildrenOf(tree)[use.index - 1] === capture) return;
  }
  throw new TypeError("The filter that branch gives to an arm was used outside of that branch.");
}

/** The next node after `use` that is not neutral, or `undefined` if there is none inside `within`. */
export function followerOf(use: NodeUse, within: NodeUse): NodeUse | undefined {
  for (let from = use; from !== within; from = from.parent!) {
    const { tree, children } = from.parent!;
    if (tree.kind !== "and") continue;
    for (let index = from.index + 1; index < children.length; index++) {
      if (!children[index]!.neutral) return children[index];
    }
  }
  return undefined;
}

/** The filter that a chain of `map` and `andThen` calls starts from. */
export function sourceOf(use: NodeUse): NodeUse {
  let source = use;
  while (source.tree.kind === "map") source = source.children[0]!;
  return source;
}

/** Whether a node can answer for a path or method that its inner filter does not match. */
export function catchesMisses({ tree }: NodeUse): boolean {
  return tree.kind === "recover" || (tree.kind === "layer" && tree.layer.answers === true);
}

/** Whether a node is a wrapper that must run even if its inner filter does not match the path or method. */
export function observes({ tree }: NodeUse): boolean {
  return tree.kind === "layer" && tree.layer.enter !== undefined;
}
