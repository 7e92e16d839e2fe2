// What the hooks for `import` and for `require` need to know about a TypeScript file.
import { existsSync, realpathSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { ModuleFormat } from "../../backends/runner/backend";
import { CompileError } from "../../backends/runner/compile-error";
import { isSource } from "../../backends/runner/files";
import { Backends } from "./backends";

/** Reports files to `node --watch`. */
export type Watch = (files: readonly string[]) => void;

const backends = new Backends("node");

/** The source file that the compiler resolves an import to, as `./a.js` resolves to `./a.ts`. */
export function resolveSource(specifier: string, importer: string, format: ModuleFormat): string | undefined {
  const path = backends.of(importer).resolveImport(specifier, importer, format);
  return path !== undefined && isSource(path) ? realpathSync(path) : undefined;
}

export function moduleFormat(path: string): ModuleFormat {
  return backends.of(path).moduleFormat(path);
}

export function exportedNames(path: string): string[] {
  return backends.of(path).exportedNames(path);
}

/** JavaScript with an inline source map. `watch` gets the file's dependencies even if it has errors. */
export function loadSource(path: string, watch: Watch): string {
  try {
    const { code, map, dependencies } = backends.of(path).compile({ path });
    watch([path, ...dependencies]);
    const json = JSON.stringify({ ...map, sources: [pathToFileURL(path).href] });
    return `${code}//# sourceMappingURL=data:application/json;base64,${Buffer.from(json).toString("base64")}`;
  } catch (error) {
    if (error instanceof CompileError) watch([path, ...error.dependencies].filter(existsSync));
    throw error;
  }
}
