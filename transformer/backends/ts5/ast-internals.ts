// Helpers that write to read-only fields of AST nodes, or rely on undocumented behaviour of the printer.
import type TS from "typescript";
import type { Span } from "../../notation/code";
import type { TypeScript } from "./typescript";

type Writable<T> = { -readonly [K in keyof T]: T[K] };

/**
 * Wraps the text of statements, which must end in a semicolon, in one node. This works because the printer writes an
 * identifier's text unchanged. Parsing generated code only to print it again would take an eighth of the build time.
 */
export function verbatim({ factory }: TypeScript, statements: string): TS.Statement {
  return factory.createExpressionStatement(factory.createIdentifier(statements.slice(0, -";".length)));
}

/** Makes a factory node look as if it was parsed at `span`, with the context flags of `like`. */
export function asParsed<T extends TS.Node>(ts: TypeScript, node: T, span: Span, like: TS.Node): T {
  (node as Writable<TS.Node>).flags = like.flags & ts.NodeFlags.ContextFlags;
  return ts.setTextRange(node, span);
}

/** Sets fields of a node directly, avoiding the parentheses that the factory would add. */
export function setFields<T extends TS.Node>(node: T, fields: Partial<T>): T {
  return Object.assign(node, fields);
}

/** Mutates an unbound node into a call, so that existing references to the node refer to the call. */
export function mutateIntoCall(node: TS.Expression, call: TS.CallExpression): void {
  const none = undefined;
  const former = { left: none, operatorToken: none, right: none, tag: none, template: none };
  Object.assign(node, former, { kind: call.kind, expression: call.expression, arguments: call.arguments });
}

/** Deep-copies an unbound node. If `span` is given, every node of the copy gets that source range. */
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
