// What the back ends' command-line drivers have in common.
import { readFileSync } from "node:fs";
import { join } from "node:path";

export interface Command {
  /** `check` writes no files. */
  readonly name: "build" | "check";
  /** As tsc would get them, with any `--build` first. */
  readonly args: readonly string[];
}

/** A failure that its message explains in full. It is printed without a stack. */
export class CommandError extends Error {}

export function isBuildFlag(arg: string | undefined): boolean {
  return /^--?(?:b|build)$/i.test(arg ?? "");
}

/** The version of this package. A cache from any other is discarded. */
export function ownVersion(): string {
  const manifest = readFileSync(join(__dirname, "../../../package.json"), "utf8");
  return (JSON.parse(manifest) as { version: string }).version;
}
