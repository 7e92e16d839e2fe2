// Chooses the build tool from the project's compiler, and says what is left to install.
import { explainMissingCompiler, findCompilers, findPackage } from "../../backends/installed";

export type BuildTool = "tspc" | "weft-http build";

export interface CompilerSetup {
  /** The tool for a new build script. */
  readonly tool: BuildTool;
  /** Whether the compiler is TypeScript 7 or later, which ts-patch cannot patch. */
  readonly isNative: boolean;
  /** What to install before `tool` can build, or `undefined` if nothing is missing. */
  missingFor(tool: BuildTool): string | undefined;
}

export function inspectCompiler(folder: string): CompilerSetup {
  const compilers = findCompilers(folder);
  const supported = compilers.find(({ backend }) => backend !== undefined);
  return {
    tool: supported?.backend === "ts5" ? "tspc" : "weft-http build",
    isNative: ((supported ?? compilers[0])?.major ?? 0) >= 7,
    missingFor(tool) {
      if (!supported) return explainMissingCompiler(compilers);
      return tool === "tspc" ? explainMissingPatch(supported.major, supported.version, folder) : undefined;
    },
  };
}

/** TypeScript 5 needs ts-patch 3.3 or a later 3, and TypeScript 6 needs ts-patch 4. */
function explainMissingPatch(major: number, version: string, folder: string): string | undefined {
  const patch = findPackage("ts-patch", folder);
  const fits = major === 5 ? patch?.major === 3 && patch.minor >= 3 : patch?.major === 4;
  if (fits) return undefined;
  const problem = patch
    ? `ts-patch ${patch.version} does not go with TypeScript ${version}.`
    : "ts-patch is not installed.";
  return `${problem} Run:\n  npm install --save-dev ${major === 5 ? "ts-patch@3.3" : "ts-patch@4"}`;
}
