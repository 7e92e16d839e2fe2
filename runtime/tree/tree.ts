// A filter is data: this tree. The dispatcher and every description of an API read it.
import type { FilterMetadata, Facts } from "./metadata.js";
import type { Doc } from "./doc.js";
import type { Exchange, Step } from "./exchange.js";
import type { TextParser } from "../values/parser.js";
import type { Rejection } from "../errors/rejection.js";

export type Tree =
  | { readonly kind: "and" | "or"; readonly parts: readonly Tree[] }
  | { readonly kind: "segment"; readonly text: string }
  | { readonly kind: "param"; readonly parser: TextParser; readonly name: string | undefined }
  | { readonly kind: "tail"; readonly name: string | undefined }
  | { readonly kind: "end" | "peek" }
  | { readonly kind: "method"; readonly names: readonly string[] }
  | Leaf
  | Mapped
  | { readonly kind: "untuple"; readonly inner: Tree }
  | Handled<"orElse" | "recover", Catcher>
  | { readonly kind: "optional"; readonly inner: Tree; readonly arity: number }
  | { readonly kind: "fallback"; readonly parts: readonly [Tree, Tree] }
  | Capture
  | { readonly kind: "replay"; readonly capture: Capture }
  | { readonly kind: "layer"; readonly inner: Tree; readonly layer: Layer };

interface Handled<Kind, Handler> {
  readonly kind: Kind;
  readonly inner: Tree;
  readonly handler: Handler;
  /** Absent where the compiler plugin did not run. */
  readonly handlerMetadata: Facts | undefined;
}

interface Mapped extends Handled<"map", (...values: unknown[]) => unknown> {
  readonly mayReject: boolean;
  /** Set by `dir`, which matches every path below it, whether or not a file is there. */
  readonly isDirectory?: true;
}

export type Catcher = (rejection: Rejection) => unknown;

/** A filter that looks at neither path nor method. */
export interface Leaf {
  readonly kind: "leaf";
  /** How many values it extracts. */
  readonly arity: 0 | 1;
  /** Gives the value or a rejection, at once or as a promise. */
  readonly read: (exchange: Exchange) => unknown;
  readonly metadata: FilterMetadata | undefined;
}

/** The prefix of a `branch`. It extracts nothing, and keeps its values for `replay`. */
export interface Capture {
  readonly kind: "capture";
  readonly inner: Tree;
}

/** What a wrapper does. */
export interface Layer {
  /**
   * Runs before the wrapped filter. It also runs, with nothing after it, where that filter's path or method
   * does not match and no other alternative has a better rejection. It cannot answer, so guards may be skipped.
   */
  readonly enter?: (exchange: Exchange) => void;
  /** Surrounds the running of the wrapped filter. */
  readonly enclose?: (inner: Step) => Step;
  /** Set where `enclose` makes the answer, and so may give one for a path that the wrapped filter lacks. */
  readonly answers?: boolean;
  /** Runs in place of the wrapped filter, for a CORS preflight to one of its paths. It never passes. */
  readonly preflight?: Step;
  /** How many values it extracts, where that is not what the wrapped filter does. */
  readonly arity?: number;
  readonly metadata?: FilterMetadata;
  readonly doc?: Doc;
}

const NO_CHILDREN: readonly Tree[] = [];

/** What is inside `tree`, with nested chains of one operator laid flat. Chains may be thousands deep. */
export function flatChildrenOf(tree: Tree): readonly Tree[] {
  if (tree.kind === "fallback") return tree.parts;
  if (tree.kind !== "and" && tree.kind !== "or") return "inner" in tree ? [tree.inner] : NO_CHILDREN;
  const flat: Tree[] = [];
  const pending: Tree[] = [tree];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.kind !== tree.kind) flat.push(next);
    else for (let index = next.parts.length - 1; index >= 0; index--) pending.push(next.parts[index]!);
  }
  return flat;
}

/** How many values the first alternative extracts. `NaN` where only running it can tell. */
export function arityOf(tree: Tree): number {
  switch (tree.kind) {
    case "and":
      return flatChildrenOf(tree).reduce((sum, part) => sum + arityOf(part), 0);
    case "or":
    case "fallback": {
      const [first] = flatChildrenOf(tree);
      return first ? arityOf(first) : 0;
    }
    case "segment":
    case "end":
    case "method":
    case "capture":
      return 0;
    case "param":
    case "tail":
    case "peek":
    case "map":
      return 1;
    case "leaf":
    case "optional":
      return tree.arity;
    case "untuple":
      return NaN;
    case "replay":
      return arityOf(tree.capture.inner);
    case "layer":
      return tree.layer.arity ?? arityOf(tree.inner);
    case "orElse":
    case "recover":
      return arityOf(tree.inner);
  }
}

export interface UpgradingLeaf extends Leaf {
  readonly upgrades: true;
}
