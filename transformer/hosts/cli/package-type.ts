// Sets the `type` in package.json. The default is CommonJS, where a top-level `await` does not compile.
import { existsSync, readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { JsonFile } from "./json-file";

/** Whether the folder holds a file whose meaning depends on the package's `type`. */
export function hasCode(folder: string): boolean {
  return readdirSync(folder, { withFileTypes: true }).some((entry) =>
    entry.isDirectory()
      ? !["node_modules", ".git"].includes(entry.name) && hasCode(join(folder, entry.name))
      : /\.[jt]sx?$/.test(entry.name) || (entry.isSymbolicLink() && entry.name !== "node_modules"),
  );
}

/** The nearest folder, from `folder` upwards, that has a package.json or is `newRoot`, which is about to get one. */
export function findPackageRoot(folder: string, newRoot?: string): string | undefined {
  if (folder === newRoot || existsSync(join(folder, "package.json"))) return folder;
  return dirname(folder) === folder ? undefined : findPackageRoot(dirname(folder), newRoot);
}

/** Sets `"type": "module"` in a package with no code. Existing code could break, so that only gets a note. */
export function setPackageType(manifest: JsonFile, configPath: string, module: string): string[] {
  const root = dirname(resolve(manifest.path));
  const typeApplies =
    module.startsWith("node") && findPackageRoot(dirname(resolve(configPath)), root) === root;
  if (!typeApplies || manifest.get("type") === "module") return [];
  if (hasCode(root)) {
    return ['Note: this package is CommonJS. For "await" at the top of a file, run: npm pkg set type=module'];
  }
  manifest.set(["type"], "module");
  return ['Set "type" to "module" in package.json, since there is no code yet.'];
}
