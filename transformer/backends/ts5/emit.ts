// Emits the lowered calls. The nodes that `rewriteAst` made cannot be printed: the printer copies a parsed identifier
// from the source text, which has `&` at the position of `and`. So the calls are built again here, in the same way
// whether or not the AST was rewritten.
import type TS from "typescript";
import { nameArguments } from "../../codegen/argument-names";
import { GeneratedFunctions } from "../../codegen/generated-functions";
import type { FileArguments } from "../../codegen/injected-arguments";
import { SERIALIZED_BY } from "../../codegen/serializer/serializer";
import type { Assignment, Call, Code, Lowering } from "../../notation/code";
import { chosen, type Choice } from "../../scan/choice";
import { isAtom, skipTypeSyntax } from "../../scan/expressions";
import type { ScannedFile } from "../../scan/scan";
import { DecoratorEmitter } from "./emit-decorators";
import { appendFunctions } from "./emit-functions";
import { buildCallWithLayout } from "./emit-layout";
import type { TypeScript } from "./typescript";

/**
 * Replaces the chosen candidates with calls and adds the injected arguments. Other nodes are unchanged. `scanned`
 * describes `file` as it was parsed, before other transformers ran.
 */
export function emitLowerings(
  ts: TypeScript,
  context: TS.TransformationContext,
  file: TS.SourceFile,
  scanned: ScannedFile,
  choice: Choice,
  injected: FileArguments,
): TS.SourceFile {
  const lowerings = new Map<TS.Node, Lowering<TS.Expression>>(chosen(scanned, choice));
  const functions = new GeneratedFunctions(ts, file);
  const {
    passed,
    metadataNames,
    serialized,
    serializerOf,
    plans: planned,
  } = nameArguments(scanned, injected, functions);
  const decorators = new DecoratorEmitter(ts, scanned.file, functions);
  if (lowerings.size + passed.size + serialized.size + planned.size === 0) return file;
  const { factory } = context;
  const starts = [...lowerings.keys(), ...passed.keys(), ...serialized.keys(), ...planned.keys()]
    .map(({ pos }) => pos)
    .sort((a, b) => a - b);
  /** Maps an assignment target to an expression that reads it without repeating its side effects. */
  const rereads = new Map<TS.Expression, TS.Expression>();

  function visit(node: TS.Node): TS.Node {
    if (node.pos >= 0 && !hasAnyWithin(starts, node)) return node;
    const inner = ts.isParenthesizedExpression(node) && canDropParentheses(node) ? node.expression : node;
    const lowering = lowerings.get(ts.getOriginalNode(inner));
    // In `(a & b).map(f)`, the parentheses are dropped, since a call needs none.
    if (lowering?.kind === "call" && lowering.checkOnly)
      return factory.createPartiallyEmittedExpression(build(lowering), node);
    if (lowering?.kind === "call") return ts.setTextRange(buildCall(lowering), node);
    if (lowering && inner === node) return ts.setTextRange(buildAssignment(lowering), node);
    const visited = ts.visitEachChild(node, visit, context);
    const original = ts.getOriginalNode(node);
    if (!ts.isCallExpression(visited) || !ts.isCallExpression(original)) return visited;
    const plan = planned.get(original);
    if (plan) {
      const given = decorators.argumentsFor(plan, visited.arguments);
      return factory.updateCallExpression(visited, visited.expression, visited.typeArguments, given);
    }
    const extra = passed.get(original);
    const site = serialized.get(original);
    if (!extra && !site) return visited;
    const args = [...visited.arguments];
    if (extra) args[extra.position === "first" ? "unshift" : "push"](factory.createIdentifier(extra.name));
    const { expression, questionDotToken, typeArguments } = visited;
    const callee =
      site?.target === "callee" ? withSerializer(expression, site.name, questionDotToken) : expression;
    const call = factory.updateCallExpression(visited, callee, typeArguments, args);
    return site?.target === "result" ? withSerializer(call, site.name) : call;
  }

  /** `target.serializedBy(name)`, as part of the optional chain if there is one. */
  function withSerializer(
    target: TS.Expression,
    name: string,
    questionDot?: TS.QuestionDotToken,
  ): TS.CallExpression {
    const args = [factory.createIdentifier(name)];
    if (!questionDot && !ts.isOptionalChain(target))
      return factory.createCallExpression(
        factory.createPropertyAccessExpression(target, SERIALIZED_BY),
        undefined,
        args,
      );
    const method = factory.createPropertyAccessChain(target, questionDot, SERIALIZED_BY);
    return factory.createCallChain(method, undefined, undefined, args);
  }

  /** Whether the parentheses can be dropped without losing a comment or changing what a JSDoc cast applies to. */
  function canDropParentheses({ pos, end, expression }: TS.ParenthesizedExpression): boolean {
    if (pos < 0 || expression.pos < 0) return false;
    if (/@(type|satisfies)\b/.test(file.text.slice(pos, expression.pos))) return false;
    const startsWithoutComment = /^\s*[^\s/]/.test(file.text.slice(expression.pos, expression.end));
    return startsWithoutComment && file.text.slice(expression.end, end).trim() === ")";
  }

  function build(code: Code<TS.Expression>): TS.Expression {
    switch (code.kind) {
      case "written":
        return visit(code.node) as TS.Expression;
      case "repeated":
        return ts.setSourceMapRange(rereads.get(code.node) ?? copyReference(code.node), code.span);
      case "text":
        return ts.setEmitFlags(factory.createStringLiteral(code.value), ts.EmitFlags.NoAsciiEscaping);
      case "call":
        return code.checkOnly ? build(code.args[0]!) : buildCall(code);
      case "name":
        return factory.createIdentifier(code.text);
      case "function": {
        const parameter = factory.createParameterDeclaration(undefined, undefined, code.parameter);
        return factory.createArrowFunction(
          undefined,
          undefined,
          [parameter],
          undefined,
          undefined,
          build(code.body),
        );
      }
    }
  }

  function buildCall(code: Call<TS.Expression>): TS.CallExpression {
    const name = ts.setSourceMapRange(factory.createIdentifier(code.method), code.at);
    const callee = factory.createPropertyAccessExpression(build(code.receiver), name);
    const args = code.args.map(build);
    const metadata = code.args[0]?.kind === "written" ? metadataNames.get(code.args[0].node) : undefined;
    if (metadata) args.push(factory.createIdentifier(metadata));
    const serializer = serializerOf(code);
    const call = code.infix
      ? buildCallWithLayout(ts, file, code, callee, args)
      : ts.setSourceMapRange(factory.createCallExpression(callee, undefined, args), code.span);
    return serializer ? withSerializer(call, serializer) : call;
  }

  /** `f().x &= b` becomes `(_a = f()).x = _a.x.and(b)`. */
  function buildAssignment({ target, value }: Assignment<TS.Expression>): TS.Expression {
    const reference = skipTypeSyntax(ts, target);
    let write = reference;
    if (ts.isPropertyAccessExpression(reference)) {
      const [object, again] = evaluateOnce(reference.expression);
      write = factory.updatePropertyAccessExpression(reference, object, reference.name);
      rereads.set(target, factory.createPropertyAccessExpression(again, copyName(reference.name)));
    } else if (ts.isElementAccessExpression(reference)) {
      // Evaluating the key could assign to the variable that holds the object.
      const [object, again] = evaluateOnce(reference.expression, !isAtom(ts, reference.argumentExpression));
      const [key, keyAgain] = evaluateOnce(reference.argumentExpression);
      write = factory.updateElementAccessExpression(reference, object, key);
      rereads.set(target, factory.createElementAccessExpression(again, keyAgain));
    } else {
      rereads.set(target, copyReference(reference));
    }
    return factory.createAssignment(write, buildCall(value));
  }

  /** Returns an expression that evaluates `node`, and a second that reads the result without evaluating it again. */
  function evaluateOnce(node: TS.Expression, mayChange = false): [TS.Expression, TS.Expression] {
    if (isAtom(ts, node) && !(mayChange && ts.isIdentifier(node))) return [node, copyReference(node)];
    const temporary = factory.createTempVariable((name) => context.hoistVariableDeclaration(name));
    return [factory.createAssignment(temporary, visit(node) as TS.Expression), temporary];
  }

  /**
   * Copies a node without its comments. The original node lets the module transformer turn `route` into
   * `weft_1.route`.
   */
  function copyReference(node: TS.Expression): TS.Expression {
    if (ts.isIdentifier(node)) return ts.setOriginalNode(factory.createIdentifier(node.text), node);
    if (ts.isPropertyAccessExpression(node)) {
      return factory.createPropertyAccessExpression(copyReference(node.expression), copyName(node.name));
    }
    if (ts.isStringLiteral(node)) return factory.createStringLiteral(node.text);
    if (ts.isNumericLiteral(node)) return factory.createNumericLiteral(node.text);
    if (node.kind === ts.SyntaxKind.ThisKeyword) return ts.setOriginalNode(factory.createThis(), node);
    if (node.kind === ts.SyntaxKind.SuperKeyword) return ts.setOriginalNode(factory.createSuper(), node);
    // Not a valid assignment target. The compiler has already reported that.
    return visit(node) as TS.Expression;
  }

  function copyName(name: TS.MemberName): TS.MemberName {
    return ts.isIdentifier(name)
      ? factory.createIdentifier(name.text)
      : factory.createPrivateIdentifier(name.text);
  }

  return appendFunctions(
    ts,
    decorators.addImports(ts.visitEachChild(file, visit, context)),
    functions,
    context.getCompilerOptions(),
  );
}

function hasAnyWithin(sorted: readonly number[], { pos, end }: TS.TextRange): boolean {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] ?? Infinity) < pos) low = middle + 1;
    else high = middle;
  }
  return (sorted[low] ?? Infinity) < end;
}
