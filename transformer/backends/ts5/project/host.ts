// A compiler host that parses each version of a file once.
import { resolve } from "node:path";
import type TS from "typescript";
import type { CachedFile, FileCache } from "../../runner/file-cache";
import type { TypeScript } from "../typescript";

/** Valid for one set of compiler options. */
export type Trees = WeakMap<CachedFile, TS.SourceFile>;

export function createHost(
  ts: TypeScript,
  options: TS.CompilerOptions,
  files: FileCache,
  trees: Trees,
): TS.CompilerHost {
  return {
    ...ts.createCompilerHost(options),
    readFile: (name) => files.read(resolve(name)),
    fileExists: (name) => files.exists(resolve(name)),
    getSourceFile(name, how) {
      const text = files.read(resolve(name));
      if (text === undefined) return undefined;
      const file = files.track(resolve(name));
      const format = typeof how === "object" ? how.impliedNodeFormat : undefined;
      const cached = trees.get(file);
      const tree =
        cached && cached.impliedNodeFormat === format ? cached : ts.createSourceFile(name, text, how);
      trees.set(file, tree);
      return tree;
    },
  };
}
