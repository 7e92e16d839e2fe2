// Guesses what to lower in a new text of a file. A checker has the last word, so a wrong guess costs only time:
// that of a second program. A right one costs nothing.
import type { Notation } from "../../../notation/code";
import { notationsOf, type Choice } from "../../../scan/choice";
import type { Candidate, ScannedFile } from "../../../scan/scan";

/** What was lowered in an earlier text. It holds no nodes, since an edit changes those of the host's tree. */
export interface Memory {
  readonly keys: readonly string[];
  readonly choice: Choice;
}

/** Enough of an operand to tell it from its neighbours. */
const KEY_LENGTH = 40;

/** Names each site by how it starts, which an edit elsewhere leaves alone. */
export function keysOf({ file, candidates }: ScannedFile): string[] {
  const counts = new Map<string, number>();
  return candidates.map((candidate) => {
    const { pos, end } =
      candidate.kind === "template" ? candidate.tag : (candidate.operands[0] ?? candidate.node);
    // A template that has just been mended must not inherit the verdict on its mistake.
    const start = `${notationsOf(candidate).join()} ${file.text.slice(Math.max(pos, end - KEY_LENGTH), end).trim()}`;
    const count = (counts.get(start) ?? 0) + 1;
    counts.set(start, count);
    return `${count} ${start}`;
  });
}

export function guess(
  { file, candidates }: ScannedFile,
  keys: readonly string[],
  memory: Memory | undefined,
): Choice {
  const known = new Map(memory?.keys.map((key, index) => [key, memory.choice[index]]));
  const hasFilters = memory?.choice.some(Boolean) === true || file.text.includes("weft-http");

  function likely(candidate: Candidate, index: number): Notation | undefined {
    const key = keys[index] ?? "";
    if (known.has(key)) return known.get(key);
    if (candidate.kind === "template")
      return (["route", "chain"] as const).find((name) => key.endsWith(name));
    if (memory?.keys.length === keys.length) return memory.choice[index];
    return hasFilters ? "operator" : undefined;
  }

  return candidates.map((candidate, index) => {
    const notation = likely(candidate, index);
    return notation && candidate.lowerings[notation] && notation;
  });
}
