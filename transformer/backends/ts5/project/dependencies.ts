// Finds the files that the output for a file can depend on.
import type TS from "typescript";
import { affectsGlobalScope, reachedFrom } from "../../../analyze/import-graph";
import { isInstalled } from "../../runner/files";
import { importedFiles } from "../internals";
import type { TypeScript } from "../typescript";

const globals = new WeakMap<TS.Program, TS.SourceFile[]>();

/** The project's own files whose types `file` can see: itself, the global files, and all that those import. */
export function visibleFrom(ts: TypeScript, program: TS.Program, file: TS.SourceFile): TS.SourceFile[] {
  const isOwn = (each: TS.SourceFile): boolean =>
    !isInstalled(each.fileName) && !program.isSourceFileDefaultLibrary(each);
  const global =
    globals.get(program) ??
    program.getSourceFiles().filter((each) => isOwn(each) && affectsGlobalScope(ts, each));
  globals.set(program, global);

  return [...reachedFrom([file, ...global], (each) => importedFiles(program, each).filter(isOwn))];
}
