// Decides which files an incremental build must check and emit again, and which keep their cached results.
import { importersOf } from "../../../analyze/import-graph";
import { hash } from "../../files";
import type { Sources } from "../sources";
import { splitInput, type Disk, type Inputs } from "./disk";
import type { BuildState, FileRecord } from "./state";

export type Records = Pick<BuildState, "files" | "globals">;

/**
 * One record for each file of the program. A file keeps its old record unless it, or a file that it imports however
 * indirectly, has changed. A change that reaches a declaration file or a global file affects every file.
 */
export function carryOver(
  disk: Disk,
  sources: Sources,
  previous: BuildState | undefined,
  changes: Inputs,
): Records {
  const roots = new Set<string>(sources.program.getRootFileNames());
  const versions = new Map(
    sources.files.map((name) => [
      name,
      hash([disk.use(`text:${name}`), roots.has(name), ...sources.importsOf(name)].join()),
    ]),
  );
  const isShared = (name: string): boolean =>
    sources.trees.has(name) ? sources.affectsGlobalScope(name) : !name.endsWith(".json");
  const globals = hash(
    sources.files.flatMap((name) => (isShared(name) ? [name, versions.get(name)] : [])).join(),
  );

  let keeps: (name: string) => boolean = () => false;
  if (previous?.globals === globals && !hasNonSourceChange(previous, changes)) {
    const changed = sources.files.filter((name) => previous.files.get(name)?.version !== versions.get(name));
    const affected = importersOf(sources, changed);
    const isEverything =
      [...affected].some(isShared) ||
      (affected.size > 0 && sources.importedByDeclarations().some((name) => affected.has(name)));
    if (!isEverything) keeps = (name) => !affected.has(name);
  }
  const files = new Map<string, FileRecord>();
  for (const [name, version] of versions)
    files.set(name, keeps(name) ? { ...previous!.files.get(name)! } : { version });
  return { files, globals };
}

/** Whether a file that is read but not compiled has changed: a package.json, or part of a referenced project. */
function hasNonSourceChange(previous: BuildState, changes: Inputs): boolean {
  return [...changes.keys()].some((input) => {
    const { aspect, path } = splitInput(input);
    return path.endsWith("/package.json") || (aspect === "text" && !previous.files.has(path));
  });
}
