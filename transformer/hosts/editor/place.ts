// Finds the notation whose own text, and not an operand or a hole, lies at a position.
import type TS from "typescript";
import type { Compiler } from "../../backends/ts5/internals";
import type { Notation } from "../../notation/code";
import { notationOf } from "../../analyze/recognize";
import type { Site } from "../../scan/scan";
import { partsOf } from "../../backends/ts5/tsserver/faces";
import type { View } from "../../backends/ts5/tsserver/project";

export interface Place {
  readonly ts: Compiler;
  readonly checker: TS.TypeChecker;
  readonly file: TS.SourceFile;
  readonly position: number;
  readonly site: Site;
  readonly notation: Notation;
  /** False for a template with a mistake in it. */
  readonly isLowered: boolean;
  /** The operands, or the tag and the holes. */
  readonly parts: readonly TS.Expression[];
}

export function placeAt(
  ts: Compiler,
  { program, checker, variants }: View,
  fileName: string,
  position: number,
): Place | undefined {
  const file = program.getSourceFile(fileName);
  const variant = file && variants.get(file);
  if (!variant) return undefined;
  const index = variant.sites.findLastIndex(
    ({ node }) => node.getStart(file) <= position && position < node.end,
  );
  const site = variant.sites[index];
  if (!site) return undefined;

  const parts = partsOf(ts, site);
  const chosen = variant.choice[index];
  const notation = chosen ?? (site.kind === "template" ? notationOf(ts, checker, site.tag) : undefined);
  if (!notation || parts.some(({ pos, end }) => pos <= position && position < end)) return undefined;
  return { ts, checker, file, position, site, notation, isLowered: chosen !== undefined, parts };
}
