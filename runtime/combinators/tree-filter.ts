// The only implementation of the `Filter` interface. Each method just adds a node to the tree.
import type { FilterMetadata, Facts } from "../tree/metadata.js";
import { brand, twoCopies } from "../copies/identity.js";
import { checkDoc, type Doc } from "../tree/doc.js";
import type { Filter } from "./filter.js";
import { serialized } from "./serialized.js";
import type { Serializer } from "../reply/serializer.js";
import { refuseInReply } from "../message/json.js";
import { checkFunction, usageError, operatorNotRewritten } from "../usage/usage-error.js";
import { isListed, routesOf, NO_FOLD } from "../tree/routes.js";
import { templateOf } from "../tree/template.js";
import { explainOverflow } from "../usage/stack-overflow.js";
import { arityOf, type Capture, type Catcher, type Leaf, type Tree } from "../tree/tree.js";
import { isFilterRefusal } from "../copies/legacy-values.js";
import type { Values } from "../values/values.js";

type Member = Exclude<keyof Filter<Values>, "~weft/filter">;
type Handler = (...values: unknown[]) => unknown;

class TreeFilter implements Record<Member, unknown> {
  // A tree holds closures over this package copy's internals. Other copies cannot run it, and use the brand
  // only to report an error.
  static {
    brand(this, "Filter");
  }

  readonly #tree: Tree;

  constructor(tree: Tree) {
    this.#tree = tree;
  }

  static treeOf(value: unknown): Tree | undefined {
    return typeof value === "object" && value !== null && #tree in value ? value.#tree : undefined;
  }

  and(other: unknown): TreeFilter {
    return new TreeFilter({ kind: "and", parts: [this.#tree, treeOf(other, "and")] });
  }

  or(other: unknown): TreeFilter {
    return new TreeFilter({ kind: "or", parts: [this.#tree, treeOf(other, "or")] });
  }

  map(handler: Handler, handlerMetadata?: Facts): TreeFilter {
    return this.#mapping("map", handler, handlerMetadata);
  }

  andThen(handler: Handler, handlerMetadata?: Facts): TreeFilter {
    return this.#mapping("andThen", handler, handlerMetadata);
  }

  orElse(handler: Catcher, handlerMetadata?: Facts): TreeFilter {
    return this.#catching("orElse", handler, handlerMetadata);
  }

  recover(handler: Catcher, handlerMetadata?: Facts): TreeFilter {
    return this.#catching("recover", handler, handlerMetadata);
  }

  #mapping(method: "map" | "andThen", handler: Handler, handlerMetadata: Facts | undefined): TreeFilter {
    checkFunction(method, handler);
    return new TreeFilter({
      kind: "map",
      inner: this.#tree,
      handler,
      handlerMetadata,
      mayReject: method !== "map",
    });
  }

  #catching(kind: "orElse" | "recover", handler: Catcher, handlerMetadata: Facts | undefined): TreeFilter {
    checkFunction(kind, handler);
    return new TreeFilter({ kind, inner: this.#tree, handler, handlerMetadata });
  }

  /** Emitted under `"replies": "declared"`. See reply/serializer.ts. */
  serializedBy(serializer: Serializer): TreeFilter {
    return new TreeFilter(serialized(this.#tree, serializer));
  }

  unify(): this {
    return this;
  }

  untupleOne(): TreeFilter {
    return new TreeFilter({ kind: "untuple", inner: this.#tree });
  }

  with(wrapper: (inner: TreeFilter) => unknown): unknown {
    let wrapped: unknown;
    try {
      wrapped = checkFunction("with", wrapper)(this);
    } catch (error) {
      refuseMiddleware(wrapper);
      if (!isFilterRefusal(error, TreeFilter.name)) throw error;
      throw twoCopies("with got a wrapper that it cannot run.", { cause: error });
    }
    if (isFilter(wrapped)) return wrapped;
    const error = usageError("with", "a wrapper that returns a filter", wrapped);
    [wrapper, wrapped].forEach(refuseMiddleware);
    throw error;
  }

  boxed(): this {
    return this;
  }

  optional(): TreeFilter {
    const arity = explainOverflow(() => arityOf(this.#tree));
    if (Number.isNaN(arity)) {
      throw new TypeError(
        "optional cannot tell how many values to leave undefined after untupleOne. " +
          "Call optional first, or give the values with orElse.",
      );
    }
    return new TreeFilter({ kind: "optional", inner: this.#tree, arity });
  }

  fallback(other: unknown): TreeFilter {
    return new TreeFilter({ kind: "fallback", parts: [this.#tree, treeOf(other, "fallback")] });
  }

  branch(...arms: ((prefix: TreeFilter) => unknown)[]): TreeFilter {
    const capture: Capture = { kind: "capture", inner: this.#tree };
    const prefix = new TreeFilter({ kind: "replay", capture });
    const parts = arms.map((arm) => treeOf(checkFunction("branch", arm)(prefix), "An arm of branch"));
    return new TreeFilter({ kind: "and", parts: [capture, { kind: "or", parts }] });
  }

  doc(doc: Doc): TreeFilter {
    return new TreeFilter({ kind: "layer", inner: this.#tree, layer: { doc: checkDoc(doc) } });
  }

  label(): string {
    const routes = routesOf(this.#tree, NO_FOLD).filter(isListed);
    return [...new Set(routes.map(({ parts }) => templateOf(parts)))].join(" | ");
  }

  toJSON(): string {
    refuseInReply("a filter as an answer. Join filters with & and |; a handler cannot return one.");
    return "[object Filter]";
  }

  /**
   * Throws when an `&` or `|` that was not rewritten converts the filter to a number, which would silently
   * give 0.
   */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === "string") return "[object Filter]";
    throw operatorNotRewritten();
  }
}

/** Call it once `value` has failed as a wrapper: one that works may have three parameters too. */
function refuseMiddleware(value: unknown): void {
  if (typeof value !== "function" || value.length < 3) return;
  throw new TypeError(
    "with cannot run Connect middleware (req, res, next). " +
      "Use a wrapper such as secureHeaders() or cors(), or mount service(api).node in Express.",
  );
}

/** Unchecked: the caller must ensure that `tree` extracts `T`. */
export function filterOf<T extends Values>(tree: Tree): Filter<T> {
  const filter: Record<Member, unknown> = new TreeFilter(tree);
  return filter as Filter<T>;
}

/** A filter that extracts the result of `read`, or rejects if that is a rejection. */
export function extractor<V>(read: Leaf["read"], metadata?: FilterMetadata): Filter<[V]> {
  return filterOf({ kind: "leaf", arity: 1, read, metadata });
}

/** A filter that extracts nothing, and passes unless `read` returns a rejection. */
export function guard(read: Leaf["read"], metadata?: FilterMetadata): Filter<[]> {
  return filterOf({ kind: "leaf", arity: 0, read, metadata });
}

export function isFilter(value: unknown): value is Filter<Values> {
  return TreeFilter.treeOf(value) !== undefined;
}

/** Throws if `value` is not a filter. `where` names the caller in the error message. */
export function treeOf(value: unknown, where: string): Tree {
  const tree = TreeFilter.treeOf(value);
  if (tree) return tree;
  const hint = typeof value === "function" ? " (call a function such as get() to make one)" : "";
  throw usageError(where, `a filter${hint}`, value);
}
