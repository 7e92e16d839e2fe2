// The text edits that turn the chosen candidates of a file into calls.
import { SERIALIZED_BY } from "../codegen/serializer/serializer";
import type * as Ast from "../compiler/ast";
import type { Compiler } from "../compiler/syntax";
import type { Assignment, Call, Code, Lowering, Span } from "../notation/code";
import { chosen, type Choice } from "../scan/choice";
import { isAtom, skipTypeSyntax } from "../scan/expressions";
import type { ScannedFile } from "../scan/scan";
import { EditWriter, skipTrivia } from "./edit-writer";
import { insertion, RewrittenText, type TextEdit } from "./edits";

/** The extra inputs that rewriting for emit needs, and rewriting for type checking does not. */
export interface ForEmit {
  /** Maps each handler in a `chain` template to the name of its metadata function. */
  readonly metadataNames: ReadonlyMap<Ast.Node, string>;
  /** Returns the name of the serializer for the result of a call in a `chain` template. */
  readonly serializerOf: (call: Call<Ast.Expression>) => string | undefined;
  /** Returns the name of a module-level temporary. The caller must declare it if this was called. */
  temporary(): string;
}

/**
 * Without `forEmit`, the result is only for type checking: it has the right types, but may evaluate the target of
 * an assignment twice.
 */
export function loweringEdits(
  ts: Compiler,
  scanned: ScannedFile,
  choice: Choice,
  forEmit?: ForEmit,
): TextEdit[] {
  const source = scanned.file.text;
  const lowerings = new Map<Ast.Expression, Lowering<Ast.Expression>>(chosen(scanned, choice));
  /** The edits of each candidate so far. Candidates are processed in reverse, so inner ones come first. */
  const done: TextEdit[][] = [];
  const editsSoFar = (): TextEdit[] => done.toReversed().flat();

  function editsOf(node: Ast.Expression, lowering: Lowering<Ast.Expression>): TextEdit[] {
    const start = skipTrivia(source, node.pos);
    const out = new EditWriter(source, { pos: start, end: node.end });
    const close = ({ end }: Span): void => out.write(")", { pos: end, end });

    function keep(expression: Ast.Expression, needsParentheses: boolean): void {
      // A missing operand must stay a node and a syntax error: `a &` becomes `a.and(())`, not `a.and()`.
      const isWrapped = needsParentheses || expression.pos === expression.end;
      if (isWrapped) out.write("(", expression);
      out.keep(expression);
      if (isWrapped) close(expression);
    }

    function print(code: Code<Ast.Expression>, role: "receiver" | "argument"): void {
      switch (code.kind) {
        case "written":
          return keep(code.node, role === "receiver" ? !isReceiver(code.node) : isComma(ts, code.node));
        case "repeated":
          return out.write(nameOf(ts, code.node), code.span);
        case "text":
          return out.write(JSON.stringify(code.value), code.span);
        case "name":
          return out.write(code.text, code.span);
        case "function":
          out.write(`${code.parameter} => `, code.at);
          return print(code.body, "argument");
        case "call":
          if (forEmit && code.checkOnly) return print(code.args[0]!, role);
          print(code.receiver, "receiver");
          return printMethod(code);
      }
    }

    function printMethod(call: Call<Ast.Expression>): void {
      const { receiver, method, at, args, span, infix } = call;
      // The printer drops a line break after `(`, which would put a whole API on one line. It keeps one before `.`.
      const next = infix && forEmit && args[0];
      const gap = next ? source.slice(receiver.span.end, skipTrivia(source, next.span.pos)) : "";
      out.write(`${gap.includes("\n") ? "\n" : ""}.${method}(`, at);
      args.forEach((argument, index) => {
        if (index > 0) out.write(", ", argument.span);
        print(argument, "argument");
      });
      const metadata = args[0]?.kind === "written" ? forEmit?.metadataNames.get(args[0].node) : undefined;
      if (metadata) out.write(`, ${metadata}`, { pos: span.end, end: span.end });
      const serializer = forEmit?.serializerOf(call);
      if (serializer) out.write(`).${SERIALIZED_BY}(${serializer}`, { pos: span.end, end: span.end });
      close(span);
    }

    function assignForCheck({ target, value }: Assignment<Ast.Expression>): void {
      // The binder treats `f.api = ...` as a declaration, whose type would be circular. `(f.api) = ...` avoids that.
      keep(target, ts.isPropertyAccessExpression(target) || ts.isElementAccessExpression(target));
      out.write("= ", value.at);
      const pos = skipTrivia(source, target.pos);
      const inner = editsSoFar().filter((edit) => edit.pos >= pos && edit.end <= target.end);
      const { text } = new RewrittenText(source.slice(0, target.end), inner);
      out.write(text.slice(pos), target, inner.length === 0);
      printMethod(value);
    }

    /**
     * `f().x &= b` becomes `(t = f()).x = t.x.and(b)`. One variable serves the whole module, since none of the
     * user's code runs between a write to it and the reads.
     */
    function assignForEmit({ target, value }: Assignment<Ast.Expression>, emit: ForEmit): void {
      const place = skipTypeSyntax(ts, target);
      const isElement = ts.isElementAccessExpression(place);
      const object = isElement || ts.isPropertyAccessExpression(place) ? place.expression : undefined;
      const key = isElement && !isAtom(ts, place.argumentExpression) ? place.argumentExpression : undefined;
      let again: string;
      if (object && key && object.kind === ts.SyntaxKind.SuperKeyword) {
        again = `super[${emit.temporary()}]`;
        out.write(`super[${emit.temporary()} = `, target);
        keep(key, isComma(ts, key));
        out.write("] ", value.at);
      } else if (object && key) {
        const name = emit.temporary();
        again = `${name}[0][${name}[1]]`;
        out.write(`(${name} = [`, target);
        out.keep(object);
        out.write(", ", key);
        keep(key, isComma(ts, key));
        out.write(`])[0][${name}[1]] `, value.at);
      } else if (object && !isAtom(ts, object)) {
        again = emit.temporary() + accessorOf(ts, place);
        out.write(`(${emit.temporary()} = `, target);
        out.keep(object);
        out.write(`)${accessorOf(ts, place)} `, value.at);
      } else {
        again = object ? object.getText() + accessorOf(ts, place) : place.getText();
        out.keep(target);
      }
      out.write("= ", value.at);
      out.write(again, target);
      printMethod(value);
    }

    if (lowering.kind === "call") print(forEmit ? lowering : (lowering.abridged ?? lowering), "receiver");
    else if (forEmit) assignForEmit(lowering, forEmit);
    else assignForCheck(lowering);
    // A next line that starts with a bracket does not continue `a & b as T`, but it would continue a call.
    if (ts.isBinaryExpression(node) && /[([`]/.test(source.charAt(skipTrivia(source, node.end))))
      out.write(";", { pos: node.end, end: node.end });

    const edits = out.finish();
    if (out.opensWithParenthesis) edits.push(...endPreviousStatement(ts, node, start));
    if (forEmit && lowering.kind === "call") edits.push(...removeParentheses(ts, node, start));
    return edits;
  }

  /** Whether `.method()` can follow the rewritten `node` without parentheses. */
  function isReceiver(node: Ast.Expression): boolean {
    if (lowerings.has(node)) return lowerings.get(node)?.kind === "call";
    if (ts.isNonNullExpression(node)) return isReceiver(node.expression);
    const isAccess =
      ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node) || ts.isCallExpression(node);
    if (isAccess) return !ts.isOptionalChain(node);
    if (ts.isNewExpression(node)) return node.arguments !== undefined;
    return (
      ts.isIdentifier(node) ||
      ts.isParenthesizedExpression(node) ||
      ts.isTaggedTemplateExpression(node) ||
      node.kind === ts.SyntaxKind.ThisKeyword
    );
  }

  for (const [node, lowering] of [...lowerings].reverse()) done.push(editsOf(node, lowering));
  return editsSoFar();
}

function isComma(ts: Compiler, node: Ast.Expression): boolean {
  return ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.CommaToken;
}

/** Returns the text of a template tag such as `weft.route`, without comments. */
function nameOf(ts: Compiler, node: Ast.Expression): string {
  return ts.isPropertyAccessExpression(node)
    ? nameOf(ts, node.expression) + accessorOf(ts, node)
    : node.getText();
}

/** `.name` or `[key]` */
function accessorOf(ts: Compiler, node: Ast.Expression): string {
  if (ts.isPropertyAccessExpression(node)) return `.${node.name.getText()}`;
  return ts.isElementAccessExpression(node) ? `[${node.argumentExpression.getText()}]` : "";
}

/** A statement that now starts with `(` would continue the one before it, if that has no semicolon. */
function endPreviousStatement(ts: Compiler, node: Ast.Expression, start: number): TextEdit[] {
  const statement = ts.findAncestor(node, ts.isExpressionStatement);
  if (statement?.getStart() !== start) return [];
  const { statements = [] } = statement.parent as { statements?: readonly Ast.Node[] };
  const previous = statements.find(({ end }) => end === statement.pos);
  return previous && !previous.getText().endsWith(";") ? [insertion(previous.end, ";")] : [];
}

/**
 * Removes the parentheses of `(a & b).map(f)`, which a call does not need. They are kept if they contain a comment
 * or a line break, or belong to a JSDoc cast.
 */
function removeParentheses(ts: Compiler, node: Ast.Expression, start: number): TextEdit[] {
  const { parent } = node;
  if (!ts.isParenthesizedExpression(parent)) return [];
  if (ts.isNewExpression(parent.parent) || ts.isDecorator(parent.parent)) return [];
  const { text } = node.getSourceFile();
  const isBare =
    /^\( *$/.test(text.slice(parent.getStart(), start)) && /^ *\)$/.test(text.slice(node.end, parent.end));
  if (!isBare || /@(?:type|satisfies)\b/.test(text.slice(parent.pos, start))) return [];
  return [node.pos - 1, parent.end - 1].map((pos) => ({ ...insertion(pos, " "), end: pos + 1 }));
}
