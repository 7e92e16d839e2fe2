// `npm init` makes a CommonJS package, where `await serve(...)` at the top of a file does not compile.
import { existsSync, readdirSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { JsonFile } from "./json-file";

/** Whether the folder holds a file whose meaning depends on the package's `type`. */
function hasCode(folder: string): boolean {
  return readdirSync(folder, { withFileTypes: true }).some((entry) =>
    entry.isDirectory()
      ? !["node_modules", ".git"].includes(entry.name) && hasCode(join(folder, entry.name))
      : /\.[jt]sx?$/.test(entry.name) || (entry.isSymbolicLink() && entry.name !== "node_modules"),
  );
}

function packageOf(folder: string): string {
  const isLast = existsSync(join(folder, "package.json")) || dirname(folder) === folder;
  return isLast ? folder : packageOf(dirname(folder));
}

/** Makes a package with no code yet an ES module. One with code could break, so its owner is only told. */
export function settleType(manifest: JsonFile, configPath: string, module: string): string[] {
  const home = dirname(resolve(manifest.path));
  const decides = module.startsWith("node") && packageOf(dirname(resolve(configPath))) === home;
  if (!decides || manifest.get("type") === "module") return [];
  if (hasCode(home)) {
    return ['Note: this package is CommonJS. For "await" at the top of a file, run: npm pkg set type=module'];
  }
  manifest.set(["type"], "module");
  return ['Set "type" to "module" in package.json, since there is no code yet.'];
}
