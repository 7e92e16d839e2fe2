// The limits that generated checks work within. A check is shared by all servers and is synchronous, so those
// of the request at hand can stand here while it runs, and emitted code need not pass them along.
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { shared } from "../copies/identity.js";
import { DEFAULT_LIMITS, type Limits } from "../request/limits.js";

/** The depth beyond which emitted code refuses a recursive type. */
export const MAX_DEPTH = 256;

/** Shared, so that a schema from another copy of the package keeps to them too. */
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

/** Emitted code has `MAX_DEPTH` for good, so a higher `jsonDepth` starts its count below zero. */
export function startingDepth(): number {
  return Math.min(0, MAX_DEPTH - current.limits.jsonDepth);
}

export function maxIssues(): number {
  return current.limits.validationErrors;
}

/** A record's keys come from the client, and each is repeated in the path of every fault below it. */
export function maxIssueText(faults: number): number {
  return Math.max(32 * 1024, faults * 320);
}
