// Checks the project's TypeScript and ts-patch.
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { TypeScript } from "../../backends/ts5/typescript";

/** Looks as Node does, but past `exports`, which may hide a package.json. */
function installedVersion(name: string, folder: string): string | undefined {
  const manifest = join(folder, "node_modules", name, "package.json");
  if (existsSync(manifest))
    return (JSON.parse(readFileSync(manifest, "utf8")) as { version: string }).version;
  return dirname(folder) === folder ? undefined : installedVersion(name, dirname(folder));
}

function numbers(version: string): [major: number, minor: number] {
  const [major = 0, minor = 0] = version.split(".").map((part) => parseInt(part));
  return [major, minor];
}

/** What is wrong with the compiler in `folder`, and the command that mends it. */
export function compilerAdvice(folder: string): string | undefined {
  const typescript = installedVersion("typescript", folder);
  const patch = installedVersion("ts-patch", folder);
  const advise = (problem: string, packages: string): string =>
    `${problem} Run:\n  npm install --save-dev ${packages}`;
  const pair = "typescript@5.9 ts-patch@3.3";

  if (typescript === undefined) return advise("TypeScript is not installed.", pair);
  const [major, minor] = numbers(typescript);
  if (major > 6) {
    const problem = `ts-patch cannot patch TypeScript ${typescript}. Keep it under another name, and build with 5.9.`;
    return advise(problem, `${pair} typescript${major}@npm:typescript@${major}`);
  }
  if (major < 5 || (major === 5 && minor < 5))
    return advise(`TypeScript ${typescript} is older than 5.5.`, pair);

  const wanted = major === 5 ? "ts-patch@3.3" : "ts-patch@4";
  if (patch === undefined) return advise("ts-patch is not installed.", wanted);
  const [patchMajor, patchMinor] = numbers(patch);
  const fits = major === 5 ? patchMajor === 3 && patchMinor >= 3 : patchMajor === 4;
  return fits ? undefined : advise(`ts-patch ${patch} does not go with TypeScript ${typescript}.`, wanted);
}
