// Finds the notation whose own text, and not an operand or a hole, lies at a position.
import type TS from "typescript";
import type { Compiler } from "../../backends/ts5/internals";
import type { Notation } from "../../notation/code";
import { notationOf } from "../../analyze/recognize";
import type { Candidate } from "../../scan/scan";
import { partsOf } from "../../backends/ts5/tsserver/faces";
import type { View } from "../../backends/ts5/tsserver/project";

export interface Place {
  readonly ts: Compiler;
  readonly checker: TS.TypeChecker;
  readonly file: TS.SourceFile;
  readonly position: number;
  readonly candidate: Candidate;
  readonly notation: Notation;
  /** False for a template with a mistake in it. */
  readonly isLowered: boolean;
  /** The operands, or the tag and the holes. */
  readonly parts: readonly TS.Expression[];
}

export function placeAt(
  ts: Compiler,
  { program, checker, loweredFiles }: View,
  fileName: string,
  position: number,
): Place | undefined {
  const file = program.getSourceFile(fileName);
  const loweredFile = file && loweredFiles.get(file);
  if (!loweredFile) return undefined;
  const index = loweredFile.candidates.findLastIndex(
    ({ node }) => node.getStart(file) <= position && position < node.end,
  );
  const candidate = loweredFile.candidates[index];
  if (!candidate) return undefined;

  const parts = partsOf(ts, candidate);
  const chosen = loweredFile.choice[index];
  const notation =
    chosen ?? (candidate.kind === "template" ? notationOf(ts, checker, candidate.tag) : undefined);
  if (!notation || parts.some(({ pos, end }) => pos <= position && position < end)) return undefined;
  return { ts, checker, file, position, candidate, notation, isLowered: chosen !== undefined, parts };
}
