// Attaches a serializer to a filter's last value. The value stays as it is until it becomes the reply.
import { whenReady } from "../async/thenable.js";
import { Rejection } from "../errors/rejection.js";
import { helpers, type Serializer } from "../reply/serializer.js";
import { toReply } from "../reply/to-reply.js";
import type { Step } from "../tree/exchange.js";
import { NEVER_REJECTS } from "../tree/metadata.js";
import type { Tree } from "../tree/tree.js";

export function serialized(tree: Tree, serializer: Serializer): Tree {
  const write = serializer(helpers);
  // No filter reads the result of `recover`, so it becomes a reply at once.
  if (tree.kind === "recover") {
    const handler = (rejection: Rejection): unknown =>
      whenReady(tree.handler(rejection), (value) =>
        value instanceof Rejection ? value : toReply(value, { value, write }),
      );
    return { ...tree, handler };
  }
  const enclose =
    (inner: Step): Step =>
    (exchange) => {
      const { values } = exchange;
      const base = values.length;
      const below = exchange.scope.declared;
      return whenReady(inner(exchange), (outcome) => {
        const previous = exchange.scope.declared;
        // When `orElse` is not needed, the value keeps the type that its own handler declared.
        if (outcome || (tree.kind === "orElse" && previous !== below)) return outcome;
        const declared = values.length > base ? { value: values.at(-1), write, previous, below } : below;
        exchange.scope = { ...exchange.scope, declared };
        return outcome;
      });
    };
  return { kind: "layer", inner: tree, layer: { enclose, metadata: NEVER_REJECTS } };
}
