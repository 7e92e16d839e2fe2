// What a generated check returns for a value that it refuses. Paths are added on the way back up, so a
// valid value costs nothing.
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { maxIssues, maxIssueText } from "./bounds.js";

type Key = string | number;

/** The faults of one value: its own, and those of its parts. */
export class Faults {
  readonly parts: [Key, Faults][] = [];
  count: number;

  constructor(readonly message?: string) {
    this.count = message === undefined ? 0 : 1;
  }

  /** Whether a loop may stop looking. */
  get isFull(): boolean {
    return this.count >= maxIssues();
  }
}

export function fault(message: string): Faults {
  return new Faults(message);
}

/** Names the kind of what was found and never its text, which may be a secret. */
export function expected(wanted: string, found: unknown): Faults {
  if (found === undefined) return new Faults(`expected ${wanted}, but it is missing`);
  if (Number.isInteger(found) && !Number.isSafeInteger(found) && wanted.includes("an integer")) {
    return new Faults(`expected ${wanted}, but got a number with too many digits to be exact`);
  }
  const isOtherText = typeof found === "string" && wanted.includes('"');
  return new Faults(`expected ${wanted}, but got ${isOtherText ? "another string" : kindOf(found)}`);
}

function kindOf(value: unknown): string {
  if (value === null || typeof value === "boolean" || typeof value === "number") return String(value);
  if (typeof value !== "object") return `a ${typeof value}`;
  if (Array.isArray(value)) return "an array";
  return isFile(value) ? "a file" : "an object";
}

/** Asks the tag, which spares loading the class. */
export function isFile(value: unknown): boolean {
  const tag = Object.prototype.toString.call(value);
  // Bun tags a file as a blob.
  return tag === "[object File]" || (tag === "[object Blob]" && value instanceof File);
}

/** Adds the faults of the part at `key`, and starts the list where there is none yet. */
export function add(faults: Faults | undefined, key: Key, part: Faults): Faults {
  const all = faults ?? new Faults();
  all.parts.push([key, part]);
  all.count += part.count;
  return all;
}

export function issuesOf(root: Faults): StandardSchemaV1.Issue[] {
  const issues: StandardSchemaV1.Issue[] = [];
  const most = maxIssues();
  let pathText = 0;
  function list({ message, parts }: Faults, path: Key[]): void {
    if (message !== undefined) {
      issues.push({ message, path });
      pathText += path.join().length;
    }
    for (const [key, part] of parts) {
      if (issues.length >= most || pathText > maxIssueText(most)) return;
      list(part, [...path, key]);
    }
  }
  list(root, []);
  return issues;
}
