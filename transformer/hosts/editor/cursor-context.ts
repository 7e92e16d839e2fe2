// Finds the filter operator or template under the cursor. A position inside an operand, a tag or a `${}` expression
// does not count: that is ordinary TypeScript.
import type TS from "typescript";
import { notationOf } from "../../analyze/recognize";
import { adaptChecker } from "../../backends/ts5/checker";
import { subexpressionsOf } from "../../backends/ts5/tsserver/ast-views";
import type { PreparedProgram } from "../../backends/ts5/tsserver/project";
import type { TypeScript } from "../../backends/ts5/typescript";
import type { Notation } from "../../notation/code";
import type { Candidate } from "../../scan/scan";

export interface CursorContext {
  readonly ts: TypeScript;
  readonly checker: TS.TypeChecker;
  readonly file: TS.SourceFile;
  readonly position: number;
  readonly candidate: Candidate;
  readonly notation: Notation;
  /** False for a malformed template. */
  readonly isLowered: boolean;
  /** The operands, or the tag and the `${}` expressions. */
  readonly subexpressions: readonly TS.Expression[];
}

export function cursorContextAt(
  ts: TypeScript,
  { program, checker, loweredFiles }: PreparedProgram,
  fileName: string,
  position: number,
): CursorContext | undefined {
  const file = program.getSourceFile(fileName);
  const loweredFile = file && loweredFiles.get(file);
  if (!loweredFile) return undefined;
  const index = loweredFile.candidates.findLastIndex(
    ({ node }) => node.getStart(file) <= position && position < node.end,
  );
  const candidate = loweredFile.candidates[index];
  if (!candidate) return undefined;

  const subexpressions = subexpressionsOf(ts, candidate);
  const chosen = loweredFile.choice[index];
  const notation =
    chosen ??
    (candidate.kind === "template" ? notationOf(ts, adaptChecker(ts, checker), candidate.tag) : undefined);
  if (!notation || subexpressions.some(({ pos, end }) => pos <= position && position < end)) return undefined;
  return {
    ts,
    checker,
    file,
    position,
    candidate,
    notation,
    isLowered: chosen !== undefined,
    subexpressions,
  };
}
