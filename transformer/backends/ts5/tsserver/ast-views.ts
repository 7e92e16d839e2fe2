// An AST with two views, selected by a global flag. The checker needs the lowered view, with calls, to compute the
// right types. All other editor features need the source view: otherwise a refactoring would print `and` for `&`, and
// a rename would find names that are not in the text. The views share the user's own nodes, so one program and one
// checker serve both.
import type TS from "typescript";
import type { Choice, LoweredFile } from "../../../scan/choice";
import { scanFile, type Candidate } from "../../../scan/scan";
import { setFields } from "../ast-internals";
import { rewriteChosen } from "../file-state";
import { reparse } from "../internals";
import type { TypeScript } from "../typescript";
import { bind, defineViewField } from "./internals";

/** The fields of a candidate's node that lowering may change. */
const LOWERED_FIELDS = [
  "kind",
  "left",
  "operatorToken",
  "right",
  "tag",
  "template",
  "expression",
  "arguments",
];

let loweredViewActive = false;

export function isLoweredView(): boolean {
  return loweredViewActive;
}

/** Runs `read` with all ASTs in the lowered view. Outside such a call they are in the source view. */
export function inLoweredView<T>(read: () => T): T {
  const before = loweredViewActive;
  loweredViewActive = true;
  try {
    return read();
  } finally {
    loweredViewActive = before;
  }
}

/** Maps an inner operation, such as `a | b` in `a | b | c`, to its call. Only the source view has the inner node. */
export const callsByOperation = new WeakMap<object, TS.Node>();

/** The tag of each lowered template. */
export const loweredTags = new WeakMap<TS.Node, TS.Expression>();

/** Parses and binds a new AST of the file, in which the chosen candidates have both views. */
export function parseWithBothViews(
  ts: TypeScript,
  file: TS.SourceFile,
  choice: Choice,
  options: TS.CompilerOptions,
): LoweredFile {
  const scanned = scanFile(ts, reparse(ts, file, "editor"));
  const restorers = scanned.candidates
    .filter((_, index) => choice[index])
    .map((candidate) => captureSourceView(ts, candidate));
  const loweredFile = rewriteChosen(ts, scanned, choice);
  bind(ts, loweredFile.file, options);
  inLoweredView(() => restorers.forEach((restore) => restore()));
  return loweredFile;
}

/** The user's subexpressions in a candidate, which both views share. Call this in the source view. */
export function subexpressionsOf(ts: TypeScript, candidate: Candidate): readonly TS.Expression[] {
  if (candidate.kind === "operator") return candidate.operands;
  const { template } = candidate.node;
  const spans = ts.isTemplateExpression(template) ? template.templateSpans : [];
  return [candidate.tag, ...spans.map((span) => span.expression)];
}

/** Records a candidate before it is lowered. Call the result afterwards to install the record as the source view. */
function captureSourceView(ts: TypeScript, candidate: Candidate): () => void {
  const { node } = candidate;
  const fields = LOWERED_FIELDS.map((key): [string, unknown] => [key, Reflect.get(node, key)]);
  const subexpressions = new Set<TS.Node>(subexpressionsOf(ts, candidate));
  const parents = new Map<TS.Node, TS.Node>();
  const syntaxNodes: TS.Node[] = [node];
  for (const parent of syntaxNodes) {
    ts.forEachChild(parent, (child) => {
      parents.set(child, parent);
      if (!subexpressions.has(child)) syntaxNodes.push(child);
    });
  }

  return () => {
    for (const [key, sourceValue] of fields) {
      if (Reflect.get(node, key) !== sourceValue) defineViewField(node, key, sourceValue, isLoweredView);
    }
    for (const [child, parent] of parents) {
      if (subexpressions.has(child)) defineViewField(child, "parent", parent, isLoweredView);
      else setFields(child, { parent });
    }
    if (candidate.kind === "template") loweredTags.set(node, candidate.tag);
    // An inner operation and the call that takes its right operand end at the same position.
    for (const operation of syntaxNodes.slice(1).filter(ts.isBinaryExpression)) {
      callsByOperation.set(operation, ts.findAncestor(operation.right.parent, ts.isCallExpression) ?? node);
    }
  };
}
