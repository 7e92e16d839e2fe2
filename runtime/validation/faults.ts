// The errors that a generated validator returns for an invalid value. Paths are added as the calls return, so a
// valid value pays nothing for them.
import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { ValidationError } from "../errors/rejection.js";
import { maxIssues, maxIssueText } from "./bounds.js";
import { isLocalDate } from "./local-time.js";

type Key = string | number;
type BrokenRule = Pick<ValidationError, "keyword" | "limit" | "value">;

/** A registered symbol, because the schema may come from another copy of the package. */
const RULE = Symbol.for("weft-http.brokenRule");

/** The validation errors of one value, including those of its properties and elements. */
export class Faults {
  readonly parts: [Key, Faults][] = [];
  count: number;
  /** Set by emitted code on an object or array: the parts that its type declares, valid or not. */
  copy: object | undefined;

  /** `isTag` marks a mismatch of the kind that tells the members of a union apart. */
  constructor(
    readonly message?: string,
    readonly isTag = false,
    readonly rule?: BrokenRule,
  ) {
    this.count = message === undefined ? 0 : 1;
  }

  /** Whether the error limit is reached, so that validation can stop early. */
  get isFull(): boolean {
    return this.count >= maxIssues();
  }
}

/** Code emitted by an earlier release passes only `message`. */
export function fault(
  message: string,
  keyword?: BrokenRule["keyword"],
  limit?: number | string,
  value?: unknown,
): Faults {
  return new Faults(message, false, { keyword, limit, value });
}

/**
 * A type mismatch. The message names the kind of value found but never its content, which may be secret.
 * `isLiteral` means that the type allows only literal values.
 */
export function expected(wanted: string, found: unknown, isLiteral = false): Faults {
  if (found === undefined) return fault(`expected ${wanted}, but it is missing`, "required");
  const isBadDate = typeof found === "string" && wanted.includes("date and time");
  const rule: BrokenRule = { keyword: isLiteral ? "enum" : isBadDate ? "format" : "type", value: found };
  if (Number.isInteger(found) && !Number.isSafeInteger(found) && wanted.includes("an integer")) {
    return new Faults(`expected ${wanted}, but got a number with too many digits to be exact`, false, rule);
  }
  if (typeof found === "string" && wanted.includes("RFC 3339") && isLocalDate(found)) {
    return new Faults(
      `expected ${wanted}, but it has no time zone. Send one, or give the field a @timeZone tag`,
      false,
      rule,
    );
  }
  const isOtherText = typeof found === "string" && wanted.includes('"');
  const message = `expected ${wanted}, but got ${isOtherText ? "another string" : kindOf(found)}`;
  return new Faults(message, isLiteral || found === null, rule);
}

function kindOf(value: unknown): string {
  if (value === null || typeof value === "boolean" || typeof value === "number") return String(value);
  if (typeof value !== "object") return `a ${typeof value}`;
  if (Array.isArray(value)) return "an array";
  return isFile(value) ? "a file" : "an object";
}

/** Checks the `toString` tag, which avoids loading the `File` class. */
export function isFile(value: unknown): boolean {
  const tag = Object.prototype.toString.call(value);
  // Bun tags a file as a blob.
  return tag === "[object File]" || (tag === "[object Blob]" && value instanceof File);
}

/** Adds the errors of the property or element at `key`, creating the list if needed. */
export function add(faults: Faults | undefined, key: Key, part: Faults): Faults {
  const all = faults ?? new Faults();
  all.parts.push([key, part]);
  all.count += part.count;
  return all;
}

/** Returns `undefined` for an issue of a library's schema. */
export function brokenRuleOf(issue: StandardSchemaV1.Issue): BrokenRule | undefined {
  return (issue as { [RULE]?: BrokenRule })[RULE];
}

export function issuesOf(root: Faults): StandardSchemaV1.Issue[] {
  const issues: StandardSchemaV1.Issue[] = [];
  const most = maxIssues();
  let pathText = 0;
  function list({ message, rule, parts }: Faults, path: Key[]): void {
    if (message !== undefined) {
      issues.push(Object.defineProperty({ message, path }, RULE, { value: rule }));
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
