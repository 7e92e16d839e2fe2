// A tree with two faces. The checker must see calls, or its types are wrong. Everything else in an editor must
// see what was written, or a refactoring would print `and`, and a rename would find names that are not there.
// Both faces share the user's own nodes, so one program and one checker serve both.
import type TS from "typescript";
import type { Choice, LoweredFile } from "../../../scan/choice";
import { scanFile, type Candidate } from "../../../scan/scan";
import { setFields } from "../ast-internals";
import { rewriteChosen } from "../file-state";
import { parseAgain } from "../internals";
import type { TypeScript } from "../typescript";
import { bind, splitField } from "./internals";

/** What lowering changes in the node of a site. */
const SITE_FIELDS = ["kind", "left", "operatorToken", "right", "tag", "template", "expression", "arguments"];

let showsCalls = false;

export function isLowered(): boolean {
  return showsCalls;
}

/** Runs `read` with every tree showing its calls. At all other times they show what was written. */
export function lowered<T>(read: () => T): T {
  const before = showsCalls;
  showsCalls = true;
  try {
    return read();
  } finally {
    showsCalls = before;
  }
}

/** For `a | b` in `a | b | c`, which only the written face has: the call to ask the checker about. */
export const standIns = new WeakMap<object, TS.Node>();

/** The tag of each template that is lowered. */
export const loweredTags = new WeakMap<TS.Node, TS.Expression>();

/** A new, bound tree of the file's text, in which the chosen sites have both faces. */
export function withTwoFaces(
  ts: TypeScript,
  file: TS.SourceFile,
  choice: Choice,
  options: TS.CompilerOptions,
): LoweredFile {
  const found = scanFile(ts, parseAgain(ts, file, "editor"));
  const restorers = found.candidates
    .filter((_, index) => choice[index])
    .map((candidate) => remember(ts, candidate));
  const loweredFile = rewriteChosen(ts, found, choice);
  bind(ts, loweredFile.file, options);
  lowered(() => restorers.forEach((restore) => restore()));
  return loweredFile;
}

/** The user's own expressions in a site, which are the same nodes in both faces. Call it on the written one. */
export function partsOf(ts: TypeScript, candidate: Candidate): readonly TS.Expression[] {
  if (candidate.kind === "operator") return candidate.operands;
  const { template } = candidate.node;
  const spans = ts.isTemplateExpression(template) ? template.templateSpans : [];
  return [candidate.tag, ...spans.map((span) => span.expression)];
}

/** Notes a site as it is written. The result puts that back as a second face, once the site is lowered. */
function remember(ts: TypeScript, candidate: Candidate): () => void {
  const { node } = candidate;
  const fields = SITE_FIELDS.map((key): [string, unknown] => [key, Reflect.get(node, key)]);
  const parts = new Set<TS.Node>(partsOf(ts, candidate));
  const parents = new Map<TS.Node, TS.Node>();
  const frame: TS.Node[] = [node];
  for (const parent of frame) {
    ts.forEachChild(parent, (child) => {
      parents.set(child, parent);
      if (!parts.has(child)) frame.push(child);
    });
  }

  return () => {
    for (const [key, written] of fields) {
      if (Reflect.get(node, key) !== written) splitField(node, key, written, isLowered);
    }
    for (const [child, parent] of parents) {
      if (parts.has(child)) splitField(child, "parent", parent, isLowered);
      else setFields(child, { parent });
    }
    if (candidate.kind === "template") loweredTags.set(node, candidate.tag);
    // The call that takes a link's right operand ends where the link does.
    for (const link of frame.slice(1).filter(ts.isBinaryExpression)) {
      standIns.set(link, ts.findAncestor(link.right.parent, ts.isCallExpression) ?? node);
    }
  };
}
