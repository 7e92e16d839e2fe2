// Parses a tagged template in every notation, because its tag cannot be identified without a checker.
import type * as Ast from "../compiler/ast";
import type { Compiler } from "../compiler/syntax";
import { lowerChain } from "../notation/chain";
import type { Call, Notation, NotationError, Span } from "../notation/code";
import { lowerRoute } from "../notation/route";
import type { Template } from "../notation/template";
import { isNameChain, unusedName } from "./expressions";

/** Any tagged template. It has a lowering or an error for each notation; only the one for its tag is used. */
export interface TemplateCandidate {
  readonly kind: "template";
  readonly node: Ast.TaggedTemplateExpression;
  readonly tag: Ast.Expression;
  readonly lowerings: Partial<Record<Notation, Call<Ast.Expression>>>;
  readonly errors: Partial<Record<Notation, NotationError>>;
}

/** Matches text that ends in an unescaped backtick. */
const CLOSED = /(?<!\\)(?:\\\\)*`$/;

export function templateCandidate(
  ts: Compiler,
  node: Ast.TaggedTemplateExpression,
  file: Ast.SourceFile,
): TemplateCandidate | undefined {
  const template = describeTemplate(ts, node.template, file);
  if (!template) return undefined;
  const { tag } = node;
  const candidate: TemplateCandidate = { kind: "template", node, tag, lowerings: {}, errors: {} };
  const context = {
    tag,
    prefixName: () => unusedName(file, "prefix"),
    findPause: (hole: Ast.Expression) => findPause(ts, hole, file),
  };
  for (const name of ["route", "chain"] as const) {
    const result =
      misuseOfTag(ts, node, name, file) ??
      (name === "route" ? lowerRoute<Ast.Expression>(tag, template) : lowerChain(context, template));
    if ("mistake" in result) candidate.errors[name] = result.mistake;
    else candidate.lowerings[name] = result.value;
  }
  return candidate;
}

function misuseOfTag(
  ts: Compiler,
  { tag, typeArguments }: Ast.TaggedTemplateExpression,
  name: Notation,
  file: Ast.SourceFile,
): { mistake: NotationError } | undefined {
  if (!isNameChain(ts, tag)) {
    const message =
      `The tag of a ${name} template must be a name, such as ${name} or weft.${name}, because each ` +
      `${name === "route" ? "segment" : "operand"} repeats it. Assign this expression to a constant first.`;
    return { mistake: { span: { pos: tag.getStart(file), end: tag.end }, message } };
  }
  const message = `A ${name} template infers its types. Remove the type arguments.`;
  return typeArguments && { mistake: { span: typeArguments, message } };
}

/** Finds the first `await` or `yield` in `node` that is not inside a nested function. */
function findPause(ts: Compiler, node: Ast.Node, file: Ast.SourceFile): Span | undefined {
  const nodes = [node];
  for (const each of nodes) {
    if (ts.isAwaitExpression(each) || ts.isYieldExpression(each))
      return { pos: each.getStart(file), end: each.end };
    if (!ts.isFunctionLike(each)) ts.forEachChild(each, (child) => void nodes.push(child));
  }
  return undefined;
}

/** Returns undefined for an unterminated template, which the compiler reports as a syntax error. */
function describeTemplate(
  ts: Compiler,
  node: Ast.TemplateLiteral,
  file: Ast.SourceFile,
): Template<Ast.Expression> | undefined {
  const spans = ts.isTemplateExpression(node) ? node.templateSpans : [];
  const last = spans.at(-1)?.literal ?? (node as Ast.NoSubstitutionTemplateLiteral);
  if (last.pos === last.end || !CLOSED.test(file.text.slice(last.getStart(file) + 1, last.end)))
    return undefined;
  return {
    source: file.text,
    body: { pos: node.getStart(file) + "`".length, end: node.end - "`".length },
    holes: spans.map(({ expression, literal }) => ({
      node: expression,
      pos: expression.pos - "${".length,
      end: literal.getStart(file) + "}".length,
    })),
  };
}
