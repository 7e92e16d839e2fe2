// Writes to read-only fields of the compiler's nodes, and relies on how its printer treats them.
import type TS from "typescript";
import type { Span } from "../../notation/code";
import type { TypeScript } from "./typescript";

type Writable<T> = { -readonly [K in keyof T]: T[K] };

/**
 * Finished statements, which end in a semicolon, as one node. The printer writes a name as it is, whatever it
 * holds. Parsing generated code only to print it again would take an eighth of a build.
 */
export function verbatim({ factory }: TypeScript, statements: string): TS.Statement {
  return factory.createExpressionStatement(factory.createIdentifier(statements.slice(0, -";".length)));
}

/** Makes a node from the factory pass for one that was parsed at `span`, in the same context as `like`. */
export function asParsed<T extends TS.Node>(ts: TypeScript, node: T, span: Span, like: TS.Node): T {
  (node as Writable<TS.Node>).flags = like.flags & ts.NodeFlags.ContextFlags;
  return ts.setTextRange(node, span);
}

/** Sets fields of a node, without the parentheses that the factory would add. */
export function setFields<T extends TS.Node>(node: T, fields: Partial<T>): T {
  return Object.assign(node, fields);
}

/** Turns an unbound node into a call in place, so that whatever refers to it now refers to the call. */
export function becomeCall(node: TS.Expression, call: TS.CallExpression): void {
  const none = undefined;
  const former = { left: none, operatorToken: none, right: none, tag: none, template: none };
  Object.assign(node, former, { kind: call.kind, expression: call.expression, arguments: call.arguments });
}

/** A deep copy of an unbound node. With a `span`, every node of the copy lies there. */
export function copyUnbound<T extends TS.Node>(ts: TypeScript, node: T, span?: Span): T {
  const children = new Map<unknown, unknown>();
  ts.forEachChild(
    node,
    (child) => void children.set(child, copyUnbound(ts, child, span)),
    (list) => {
      const items = list.map((child) => copyUnbound(ts, child, span));
      children.set(
        list,
        ts.setTextRange(ts.factory.createNodeArray(items, list.hasTrailingComma), span ?? list),
      );
    },
  );
  const copy = Object.create(Object.getPrototypeOf(node) as object) as Record<string, unknown>;
  for (const [key, value] of Object.entries(node)) copy[key] = children.get(value) ?? value;
  return ts.setTextRange(copy as unknown as T, span ?? node);
}
