// Replaces candidates with calls in a parsed AST, before it is bound. Generated nodes keep the original source
// positions, so the checker's diagnostics need no mapping.
import type TS from "typescript";
import type { Call, Code, Lambda, Lowering, Span } from "../../notation/code";
import { asParsed, mutateIntoCall, copyUnbound, setFields } from "./ast-internals";
import type { TypeScript } from "./typescript";

/** The prefix of generated parameter names. The checker never offers such a name as a spelling suggestion. */
export const GENERATED_NAME_PREFIX = '"';

/** Lowers `node` in place. Lower nested candidates first, because a repeated assignment target is copied as it is. */
export function rewriteAst(ts: TypeScript, node: TS.Expression, lowering: Lowering<TS.Expression>): void {
  const { factory } = ts;
  const positioned = <T extends TS.Node>(created: T, span: Span): T => asParsed(ts, created, span, node);

  function build(code: Code<TS.Expression>): TS.Expression {
    switch (code.kind) {
      case "written":
        return code.node;
      case "repeated":
        return copyUnbound(ts, code.node, code.span === code.node ? undefined : code.span);
      case "text":
        return positioned(factory.createStringLiteral(code.value), code.span);
      case "call":
        return buildCall(code);
      case "name":
        return positioned(factory.createIdentifier(GENERATED_NAME_PREFIX + code.text), code.span);
      case "function":
        return buildLambda(code);
    }
  }

  function buildLambda({ parameter, at, body, span }: Lambda<TS.Expression>): TS.ArrowFunction {
    const name = positioned(factory.createIdentifier(GENERATED_NAME_PREFIX + parameter), at);
    const list = factory.createNodeArray([
      positioned(factory.createParameterDeclaration(undefined, undefined, name), at),
    ]);
    const arrow = positioned(factory.createToken(ts.SyntaxKind.EqualsGreaterThanToken), at);
    const lambda = factory.createArrowFunction(
      undefined,
      undefined,
      ts.setTextRange(list, at),
      undefined,
      arrow,
      name,
    );
    return setFields(positioned(lambda, span), { body: build(body) });
  }

  function buildCall({ receiver, method, at, args, span }: Call<TS.Expression>): TS.CallExpression {
    const name = positioned(factory.createIdentifier(method), at);
    const callee = positioned(factory.createPropertyAccessExpression(name, name), {
      pos: span.pos,
      end: at.end,
    });
    setFields(callee, { expression: build(receiver) as TS.LeftHandSideExpression });
    const list = factory.createNodeArray(args.map(build));
    ts.setTextRange(list, { pos: list[0]?.pos ?? span.end, end: list.at(-1)?.end ?? span.end });
    return setFields(positioned(factory.createCallExpression(callee, undefined, []), span), {
      arguments: list,
    });
  }

  if (lowering.kind === "call") {
    mutateIntoCall(node, buildCall(lowering.abridged ?? lowering));
  } else if (ts.isBinaryExpression(node)) {
    const operatorToken = positioned(factory.createToken(ts.SyntaxKind.EqualsToken), node.operatorToken);
    // The binder treats `f.api = ...` as a declaration, whose type would be circular here. Parentheses prevent that.
    const isMember = ts.isPropertyAccessExpression(node.left) || ts.isElementAccessExpression(node.left);
    const left = isMember
      ? positioned(factory.createParenthesizedExpression(node.left), node.left)
      : node.left;
    setFields(node, { left, operatorToken, right: buildCall(lowering.value) });
  }
}
