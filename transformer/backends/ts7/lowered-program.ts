// A TypeScript 7 program with calls in place of the notations.
import { announceCalls } from "../../analyze/announce";
import { InjectedArguments, type Options } from "../../codegen/injected-arguments";
import type { Program } from "../../compiler/program";
import type { LoweredFile } from "../../scan/choice";
import type { FileState } from "./file-state";
import type { Native } from "./native";
import type { Session } from "./session";
import type { Sources } from "./sources";

export interface LoweredProgram {
  readonly session: Session;
  /** The program as it is written. */
  readonly sources: Sources;
  readonly snapshot: Native.Snapshot;
  readonly native: Native.Program;
  /** `native` behind our interface. */
  readonly program: Program;
  /** The state of every file that may contain a filter, by name. */
  readonly states: ReadonlyMap<string, FileState>;
  /** The files of `states` that were lowered. The other files of `states` cannot be checked or emitted. */
  readonly files: ReadonlyMap<string, LoweredFile>;
  readonly plugin: Options;
  /** What `native` was created with. */
  readonly parameters: Native.CreateSnapshotProgramParams;
}

/** What it takes to find our own errors in a lowered file. */
export type CheckableProgram = Pick<LoweredProgram, "session" | "native" | "program" | "plugin">;

const injected = new WeakMap<CheckableProgram, InjectedArguments>();

/** The check and the emit share the validators. */
export function injectedArgumentsOf(lowered: CheckableProgram): InjectedArguments {
  if (!injected.has(lowered))
    injected.set(lowered, new InjectedArguments(lowered.session.modules.ts, lowered.program, lowered.plugin));
  return injected.get(lowered)!;
}

const announced = new WeakMap<LoweredProgram, ReadonlySet<LoweredFile>>();

/** Returns the named files that may contain a filter, and announces their calls unless the last caller did. */
export function prepareFiles(lowered: LoweredProgram, names: readonly string[]): LoweredFile[] {
  const files = names.flatMap((name) => {
    if (lowered.states.has(name) && !lowered.files.has(name))
      throw new Error(`${name} was not among the files to lower.`);
    return lowered.files.get(name) ?? [];
  });
  const known = announced.get(lowered);
  const added = files.filter((file) => !known?.has(file));
  announceCalls(lowered.session.modules.ts, lowered.program.getChecker("recognition"), added);
  announced.set(lowered, new Set(files));
  return files;
}
