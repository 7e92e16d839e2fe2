// The projects that a project refers to, and the declaration files that they emit.
import { posix } from "node:path";
import { stat } from "../files";
import type { Native } from "./native";

/** A reference names a tsconfig.json, or the folder that holds one. */
export function configPathOf(reference: { readonly path: string }): string {
  return reference.path.endsWith(".json") ? reference.path : posix.join(reference.path, "tsconfig.json");
}

/** The source of each declaration file that `configs` and their references emit, by that file's name. */
export function declarationSources(api: Native.API, configs: readonly string[]): Map<string, string> {
  const sources = new Map<string, string>();
  const paths = new Set(configs);
  for (const path of paths) {
    if (!stat(path)) continue;
    const { fileNames, options, projectReferences = [] } = api.parseConfigFile(path);
    for (const reference of projectReferences) paths.add(configPathOf(reference));
    // A project's root is the folder of its tsconfig.json unless it says otherwise.
    const root = options.rootDir ?? posix.dirname(path);
    const output = options.declarationDir ?? options.outDir ?? root;
    for (const name of fileNames.filter((each) => !/\.(?:d\.(?:[^/]+\.)?[cm]?ts|json)$/.test(each))) {
      const declarations = posix
        .join(output, posix.relative(root, name))
        .replace(/\.([cm]?)[jt]sx?$/, ".d.$1ts");
      sources.set(declarations, name);
    }
  }
  return sources;
}
