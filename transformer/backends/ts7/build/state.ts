// The state that is kept between incremental builds, and its cache file.
import { readFileSync } from "node:fs";
import { ownVersion } from "../../command";
import { hash } from "../../files";
import type { Native } from "../native";
import type { CompilerOptions } from "./arguments";
import type { Config } from "./config";
import type { Input, Inputs } from "./disk";

export interface FileRecord {
  /** A hash of the text, and of the files that its imports resolve to. */
  readonly version: string;
  /** Absent until the file has been checked. */
  errors?: readonly Native.Diagnostic[];
  /** Absent until the file has been emitted. */
  emit?: {
    /** The hash of each output, by its path. */
    readonly outputs: Readonly<Record<string, string>>;
    readonly errors: readonly Native.Diagnostic[];
  };
}

export interface BuildState {
  /** From `settingsKey`. */
  readonly settings: string;
  readonly rootFiles: readonly string[];
  readonly inputs: Inputs;
  /** A hash of the files that any other may depend on without importing them. */
  readonly globals: string;
  /** In the program's order. */
  readonly files: ReadonlyMap<string, FileRecord>;
  readonly hasErrors: boolean;
}

type Stored = Omit<BuildState, "inputs" | "files"> & {
  inputs: [Input, string][];
  files: [string, FileRecord][];
};

/** Raise it when the form of `BuildState` changes. */
const FORMAT = 1;

/** These change what is printed, and no result. */
const REPORTING_OPTIONS = new Set<string>([
  "project",
  "watch",
  "pretty",
  "quiet",
  "preserveWatchOutput",
  "listFiles",
  "listEmittedFiles",
] satisfies (keyof CompilerOptions)[]);

/** A hash of the settings. If it changes, the whole cache is invalid. */
export function settingsKey({ path, rootFiles, compilerOptions, projectReferences, plugin }: Config): string {
  const options = Object.entries(compilerOptions).filter(([name]) => !REPORTING_OPTIONS.has(name));
  options.sort(([a], [b]) => (a < b ? -1 : 1));
  // Without a tsconfig.json, the layout of the outputs depends on the set of files.
  return hash(JSON.stringify([path ?? rootFiles, options, projectReferences, plugin]));
}

/** Beside tsc's own build info, under a name that tsc does not read and that `*.tsbuildinfo` still matches. */
export function cachePathOf(api: Native.API, { compilerOptions }: Config): string | undefined {
  const path = api.getTsBuildInfoEmitOutputFilePath({ ...compilerOptions, incremental: true });
  return path && `${path.replace(/\.tsbuildinfo$/, "")}.weft-cache.tsbuildinfo`;
}

/** The first line of a cache file. The hash tells a damaged file from a good one. */
function headerOf(body: string, compilerVersion: string): string {
  return `weft-http ${ownVersion()} format ${FORMAT} typescript ${compilerVersion} ${hash(body)}`;
}

export function serializeState(state: BuildState, compilerVersion: string): string {
  const body = JSON.stringify({
    ...state,
    inputs: [...state.inputs],
    files: [...state.files],
  } satisfies Stored);
  return `${headerOf(body, compilerVersion)}\n${body}`;
}

/** Returns undefined for a file that is missing, damaged or from another version. */
export function readState(path: string, compilerVersion: string): BuildState | undefined {
  try {
    const [header, body = ""] = readFileSync(path, "utf8").split("\n");
    if (header !== headerOf(body, compilerVersion)) return undefined;
    const stored = JSON.parse(body) as Stored;
    return { ...stored, inputs: new Map(stored.inputs), files: new Map(stored.files) };
  } catch {
    return undefined;
  }
}
