// Guesses which candidates to lower after an edit. A checker verifies the guess, so a wrong one only costs the time
// to create a second program.
import type { Notation } from "../notation/code";
import { notationsOf, type Choice } from "../scan/choice";
import type { Candidate, ScannedFile } from "../scan/scan";

/** The choice for an earlier version of a file. It holds no nodes, because an edit mutates the host's AST. */
export interface PreviousChoice {
  readonly keys: readonly string[];
  readonly choice: Choice;
}

/** The number of characters of an operand that go into a key: enough to tell nearby candidates apart. */
const KEY_LENGTH = 40;

/** Identifies each candidate by the text of its tag or first operand, so that an edit elsewhere keeps its key. */
export function candidateKeys({ file, candidates }: ScannedFile): string[] {
  const counts = new Map<string, number>();
  return candidates.map((candidate) => {
    const { pos, end } =
      candidate.kind === "template" ? candidate.tag : (candidate.operands[0] ?? candidate.node);
    // The key includes the possible notations, so that a template that was just fixed does not keep its old choice.
    const start = `${notationsOf(candidate).join()} ${file.text.slice(Math.max(pos, end - KEY_LENGTH), end).trim()}`;
    const count = (counts.get(start) ?? 0) + 1;
    counts.set(start, count);
    return `${count} ${start}`;
  });
}

export function guessChoice(
  { file, candidates }: ScannedFile,
  keys: readonly string[],
  previous: PreviousChoice | undefined,
): Choice {
  const known = new Map(previous?.keys.map((key, index) => [key, previous.choice[index]]));
  const hasFilters = previous?.choice.some(Boolean) === true || file.text.includes("weft-http");

  function likely(candidate: Candidate, index: number): Notation | undefined {
    const key = keys[index] ?? "";
    if (known.has(key)) return known.get(key);
    if (candidate.kind === "template")
      return (["route", "chain"] as const).find((name) => key.endsWith(name));
    if (previous?.keys.length === keys.length) return previous.choice[index];
    return hasFilters ? "operator" : undefined;
  }

  return candidates.map((candidate, index) => {
    const notation = likely(candidate, index);
    return notation && candidate.lowerings[notation] && notation;
  });
}
