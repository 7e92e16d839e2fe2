// The tree that represents a filter. The dispatcher and the API description generators read it.
import type { FilterMetadata, Facts } from "./metadata.js";
import type { AddedDoc, Doc } from "./doc.js";
import type { Exchange, Step } from "./exchange.js";
import type { TextParser } from "../values/parser.js";
import type { Incoming } from "../request/request.js";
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
  /** Absent if the compiler plugin did not run. */
  readonly handlerMetadata: Facts | undefined;
}

interface Mapped extends Handled<"map", (...values: unknown[]) => unknown> {
  readonly mayReject: boolean;
  /** Set by `dir`, which matches every path below it, whether or not the file exists. */
  readonly isDirectory?: true;
}

export type Catcher = (rejection: Rejection) => unknown;

/** A filter that matches on neither path nor method. */
export interface Leaf {
  readonly kind: "leaf";
  /** How many values it extracts. */
  readonly arity: 0 | 1;
  /** Returns the value or a rejection, synchronously or as a promise. */
  readonly read: (exchange: Exchange) => unknown;
  readonly metadata: FilterMetadata | undefined;
  /** Set if it reads the client's address. */
  readonly readsClient?: true;
}

/** The prefix of a `branch`. It extracts nothing, and stores its values for `replay`. */
export interface Capture {
  readonly kind: "capture";
  readonly inner: Tree;
}

/** The hooks and metadata that implement a wrapper. */
export interface Layer {
  /**
   * Runs before the wrapped filter. It also runs on its own when that filter's path or method does not match
   * and no other alternative has a higher-ranked rejection. It cannot answer, so it is safe to run without
   * the preceding guards.
   */
  readonly enter?: (exchange: Exchange) => void;
  /**
   * Set if `enter` also runs for an error that the server gives before routing, such as 414. Makes the request
   * that is used if none could be parsed. It is a hook so that other programs do not bundle that class.
   */
  readonly unparsedRequest?: () => Incoming;
  /** Wraps the step that runs the inner filter. */
  readonly enclose?: (inner: Step) => Step;
  /**
   * True if `enclose` produces the answer, and so may answer for a path that the wrapped filter does not
   * match.
   */
  readonly answers?: boolean;
  /** True if `enclose` is left out where no route of the wrapped filter has the request's path and method. */
  readonly matchedOnly?: boolean;
  /**
   * Runs instead of the wrapped filter for a CORS preflight to one of its paths. Always answers or rejects.
   */
  readonly preflight?: Step;
  /** Set if it gives the request to the program, which may read the client's address at any time. */
  readonly readsClient?: true;
  /** How many values it extracts, if that differs from the wrapped filter. */
  readonly arity?: number;
  readonly metadata?: FilterMetadata;
  readonly doc?: Doc;
  /** Set by `formatErrors`. The metadata is absent if the compiler plugin did not run. */
  readonly errorFormat?: { readonly handlerMetadata: Facts | undefined };
  /** The responses and headers that the wrapper adds to those of the wrapped filter. */
  readonly adds?: AddedDoc | undefined;
}

const NO_CHILDREN: readonly Tree[] = [];

/**
 * The children of `tree`, with nested uses of the same operator flattened. Iterative, because chains may be
 * thousands deep.
 */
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

/** How many values the first alternative extracts. `NaN` if that is known only at request time. */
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
