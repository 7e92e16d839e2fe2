// Finds the operator or template under the cursor, and the calls that it was lowered to. A position inside an
// operand, a tag or a hole does not count: that is ordinary TypeScript.
import type { ResolvedFile } from "../../backends/ts7/lsp/resolver";
import { nativeNode, type NativeAst } from "../../backends/ts7/native";
import type * as Ast from "../../compiler/ast";
import type { Compiler as Syntax } from "../../compiler/syntax";
import { callsIn, type Call, type Lowering, type Notation } from "../../notation/code";
import type { Candidate } from "../../scan/scan";
import type { Request } from "./request";
import { Text, TextMap } from "./text-map";

export interface Cursor {
  readonly source: Text;
  readonly position: number;
  /** As it is written. */
  readonly candidate: Candidate;
  /** The candidate's index in its file. */
  readonly index: number;
  /** The operands, or the tag and the holes. */
  readonly subexpressions: readonly Ast.Expression[];
  /** Absent unless the candidate is lowered. */
  readonly lowered: { readonly notation: Notation; readonly map: TextMap } | undefined;
}

export function cursorAt({ compiler, document, params }: Request): Cursor | undefined {
  const state = document?.state;
  if (!state || !params.position || state.scanned.candidates.length === 0) return undefined;
  const { file, candidates } = state.scanned;
  const map = state.rewritten && TextMap.of(state.rewritten);
  const source = map?.source ?? new Text(file.text);
  const position = source.offsetAt(params.position);
  const index = candidates.findLastIndex(
    ({ node }) => node.pos <= position && position < node.end && node.getStart(file) <= position,
  );
  const candidate = candidates[index];
  if (!candidate) return undefined;
  const subexpressions = subexpressionsOf(compiler.session.modules.ts, candidate);
  if (subexpressions.some(({ pos, end }) => pos <= position && position < end)) return undefined;
  const notation = state.choice[index];
  return {
    source,
    position,
    candidate,
    index,
    subexpressions,
    lowered: notation && map && { notation, map },
  };
}

function subexpressionsOf(ts: Syntax, candidate: Candidate): readonly Ast.Expression[] {
  if (candidate.kind === "operator") return candidate.operands;
  const { template } = candidate.node;
  const spans = ts.isTemplateExpression(template) ? template.templateSpans : [];
  return [candidate.tag, ...spans.map((span) => span.expression)];
}

/** The calls that the compiler has in place of the candidate. */
export function callsOf({ candidate, lowered }: Cursor): Call<Ast.Expression>[] {
  const lowering: Lowering<Ast.Expression> | undefined = lowered && candidate.lowerings[lowered.notation];
  if (!lowering) return [];
  return callsIn(lowering.kind === "call" ? (lowering.abridged ?? lowering) : lowering.value);
}

/** The offset of a call's method name in the rewritten text. */
export function methodOffset(map: TextMap, { method, at }: Call<Ast.Expression>): number | undefined {
  const segment = map.rewritten.segments.find(
    (each) => each.kind === "generated" && each.origin.end === at.end && map.textOf(each) === `.${method}(`,
  );
  return segment && segment.pos + ".".length;
}

/** The method name of a call, in the compiler's tree. */
export function methodNode(
  { program, file }: ResolvedFile,
  map: TextMap,
  call: Call<Ast.Expression>,
): Ast.Node | undefined {
  const offset = methodOffset(map, call);
  if (offset === undefined) return undefined;
  const tree = nativeNode<NativeAst.SourceFile>(file.file);
  return program.session.modules.ast.getTokenAtPosition(tree, offset) as object as Ast.Node;
}
