// Helpers for implementing the built-in wrappers.
import { NEVER_REJECTS } from "../tree/metadata.js";
import { discard } from "../reply/chunks.js";
import { filterOf, treeOf } from "./tree-filter.js";
import type { Exchange, Step } from "../tree/exchange.js";
import { whenReady } from "../async/thenable.js";
import type { Filter, Wrapper } from "./filter.js";
import { Rejection } from "../errors/rejection.js";
import type { Reply } from "../reply/reply.js";
import type { Incoming } from "../request/request.js";
import type { Edit, Observer } from "../tree/scope.js";
import type { Layer } from "../tree/tree.js";
import type { Values } from "../values/values.js";

export function wrapperOf(layer: Layer): Wrapper {
  return <T extends Values>(inner: Filter<T>) =>
    filterOf<T>({ kind: "layer", inner: treeOf(inner, "A wrapper"), layer });
}

/** A wrapper that applies `edit` to the answer, unless the wrapped filter rejects. */
export function editing(edit: Edit, metadata = NEVER_REJECTS, adds?: Layer["adds"]): Wrapper {
  const enclose =
    (inner: Step): Step =>
    (exchange) =>
      whenReady(inner(exchange), (outcome) => {
        const { scope } = exchange;
        if (!(outcome instanceof Rejection)) exchange.scope = { ...scope, edits: [...scope.edits, edit] };
        return outcome;
      });
  return wrapperOf({ enclose, metadata, adds });
}

/**
 * Call from a layer's `enter`. Registers `observer` for a reply that comes from the wrapped filter or a later
 * one.
 */
export function observe(exchange: Exchange, observer: Observer): void {
  const { scope } = exchange;
  exchange.scope = { ...scope, observers: [observer, ...scope.observers] };
}

export function applyEdits(reply: Reply, edits: readonly Edit[], request: Incoming): Reply | Promise<Reply> {
  const [edit, ...rest] = edits;
  if (!edit) return reply;
  try {
    return whenReady(edit(reply, request), (edited) => applyEdits(edited, rest, request));
  } catch (error) {
    discard(reply.body);
    throw error;
  }
}

/** Adds the comma-separated `names` to the reply's `Vary` header, without duplicates. */
export function withVary(reply: Reply, names: string): Reply {
  const vary = reply.header("vary");
  if (vary === undefined) return reply.withHeader("vary", names);
  const listed = namesIn(vary);
  const known = listed.map((name) => name.toLowerCase());
  const added = namesIn(names).filter((name) => !known.includes(name.toLowerCase()));
  if (added.length === 0 || known.includes("*")) return reply;
  return reply.withHeader("vary", added.includes("*") ? "*" : [...listed, ...added].join(", "));
}

function namesIn(list: string): string[] {
  return list
    .split(",")
    .map((name) => name.trim())
    .filter(Boolean);
}
