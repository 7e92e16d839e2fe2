// The limits that generated validators apply. Validators are shared by all servers and are synchronous, so the
// current request's limits are stored here while one runs, and emitted code need not pass them as arguments.
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { shared } from "../copies/identity.js";
import { DEFAULT_LIMITS, type Limits } from "../request/limits.js";

/** The depth beyond which emitted code refuses a recursive type. */
export const MAX_DEPTH = 256;

/** Shared between copies of the package, so that a schema from another copy applies the same limits. */
const current = shared<{ limits: Pick<Limits, "jsonDepth" | "validationErrors"> }>("validation", {
  limits: DEFAULT_LIMITS,
});

export function validateWithin(
  limits: Limits,
  schema: StandardSchemaV1,
  input: unknown,
): ReturnType<StandardSchemaV1.Props["validate"]> {
  const outer = current.limits;
  current.limits = limits;
  try {
    return schema["~standard"].validate(input);
  } finally {
    current.limits = outer;
  }
}

/** Emitted code always compares with `MAX_DEPTH`, so a higher `jsonDepth` is applied by starting below zero. */
export function startingDepth(): number {
  return Math.min(0, MAX_DEPTH - current.limits.jsonDepth);
}

export function maxIssues(): number {
  return current.limits.validationErrors;
}

/** Limits the total size of issues: a record's keys come from the client, and are repeated in each nested path. */
export function maxIssueText(faults: number): number {
  return Math.max(32 * 1024, faults * 320);
}
