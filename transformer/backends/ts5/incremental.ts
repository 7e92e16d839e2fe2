// An incremental build emits a file again when its version changes, or when the declarations of its direct imports
// do. Generated code also depends on transitively imported types and on comments. So a file that may contain
// generated code gets a version suffix: a hash of the versions of all its dependencies.
import { createHash } from "node:crypto";
import type TS from "typescript";
import { affectsGlobalScope, reachedFrom } from "../../analyze/import-graph";
import { declaresReplies, type Options } from "../../codegen/options";
import { handlerMethod, mayBeRouteCall } from "../../scan/scan";
import { importedFiles, hostVersion, setVersionSuffix } from "./internals";
import type { LoweredProgram } from "./lower-program";
import type { TypeScript } from "./typescript";

/** Needed because a host reuses its source files, with their suffixes, in the next build. */
export function clearVersionSuffixes(program: TS.Program): void {
  for (const file of program.getSourceFiles()) setVersionSuffix(file, undefined);
}

export function addVersionSuffixes(
  ts: TypeScript,
  { program, loweredFiles }: LoweredProgram,
  options: Options,
): void {
  const { describe = true, replies } = options;
  const isDeclared = declaresReplies(options);
  const files = program.getSourceFiles();
  if (files.every((file) => hostVersion(file) === undefined)) return;

  const imports = new Map(files.map((file) => [file, importedFiles(program, file)]));
  const importsOf = (file: TS.SourceFile): TS.SourceFile[] => imports.get(file) ?? [];
  const digest = (dependencies: ReadonlySet<TS.SourceFile>, seed: string): string =>
    createHash("sha256")
      .update([seed, ...[...dependencies].map(hostVersion)].join())
      .digest("hex")
      .slice(0, 16);

  const global = reachedFrom(
    files.filter((file) => affectsGlobalScope(ts, file)),
    importsOf,
  );
  const nonGlobalImportsOf = (file: TS.SourceFile): TS.SourceFile[] =>
    importsOf(file).filter((next) => !global.has(next));
  const seed = digest(global, isDeclared ? JSON.stringify([describe, replies]) : String(describe));
  clearVersionSuffixes(program);
  for (const { file, calls, allCalls, choice, decorators } of loweredFiles.values()) {
    const mayGenerate =
      decorators.length > 0 ||
      (isDeclared && (allCalls.length > 0 || choice.includes("chain"))) ||
      (describe && choice.includes("chain")) ||
      calls.some(
        (call) => call.typeArguments ?? (describe && (handlerMethod(ts, call) ?? mayBeRouteCall(ts, call))),
      );
    if (mayGenerate) setVersionSuffix(file, digest(reachedFrom([file], nonGlobalImportsOf), seed));
  }
}
