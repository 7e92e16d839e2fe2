// What to generate, whether the arguments or a tsconfig.json ask for it.
import { extname, relative } from "node:path";
import { CommandError } from "../../../backends/command";

export const DEFAULT_TIMEOUT_SECONDS = 60;

/** Where the document comes from. */
export interface Source {
  /** An absolute path. */
  readonly module: string;
  /** The name of the exported filter. */
  readonly export?: string;
  /** The name of an exported `OpenApiInfo`. */
  readonly info?: string;
  readonly operationIds?: boolean;
  /** How long the module may take to load, in seconds. */
  readonly timeout: number;
}

export interface Output {
  readonly format: "json" | "yaml" | "types";
  /** An absolute path. Without one, the text goes to standard output. */
  readonly path?: string;
}

export interface Job {
  readonly source: Source;
  readonly outputs: readonly Output[];
}

/** A path as messages show it. */
export function shown(path: string): string {
  return relative(".", path).replaceAll("\\", "/");
}

export function documentOutput(path: string): Output {
  const extension = extname(path).toLowerCase();
  if (extension === ".json") return { format: "json", path };
  if (extension === ".yaml" || extension === ".yml") return { format: "yaml", path };
  throw new CommandError(
    `The document's file is ${shown(path)}, but its name must end in .json, .yaml or .yml.`,
  );
}

export function typesOutput(path: string): Output {
  if (/\.[cm]?ts$/.test(path)) return { format: "types", path };
  throw new CommandError(
    `The client's file is ${shown(path)}, but its name must end in .ts, .mts or .cts, as in api.d.ts.`,
  );
}

export function isTimeout(seconds: unknown): seconds is number {
  return typeof seconds === "number" && seconds > 0 && seconds <= 86_400;
}
