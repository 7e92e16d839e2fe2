// Finds the compilers that a project has installed, without loading any.
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";

export interface InstalledPackage {
  /** The path of its package.json. */
  readonly manifest: string;
  readonly version: string;
  readonly major: number;
  readonly minor: number;
}

export interface InstalledCompiler extends InstalledPackage {
  /** "ts5" serves TypeScript 5.5 to 6, and "ts7" serves 7.1 and later. Other versions have none. */
  readonly backend: "ts5" | "ts7" | undefined;
}

/** Looks as Node does, but past `exports`, which may hide a package.json. */
export function findPackage(name: string, folder: string): InstalledPackage | undefined {
  const manifest = join(folder, "node_modules", name, "package.json");
  if (!existsSync(manifest))
    return dirname(folder) === folder ? undefined : findPackage(name, dirname(folder));
  const { version } = JSON.parse(readFileSync(manifest, "utf8")) as { version: string };
  const [major = 0, minor = 0] = version.split(".").map((part) => parseInt(part));
  return { manifest: realpathSync(manifest), version, major, minor };
}

/**
 * The compilers that `folder` can see, TypeScript 7 first. It is installed as `@typescript/native` where other
 * tools need an older one as `typescript`.
 */
export function findCompilers(folder: string): InstalledCompiler[] {
  return ["@typescript/native", "typescript"].flatMap((name) => {
    const found = findPackage(name, folder);
    return found ? [{ ...found, backend: backendFor(found) }] : [];
  });
}

function backendFor({ major, minor }: InstalledPackage): InstalledCompiler["backend"] {
  if (major > 7 || (major === 7 && minor >= 1)) return "ts7";
  return major === 6 || (major === 5 && minor >= 5) ? "ts5" : undefined;
}

/** What to tell a user who has no compiler that a back end serves. `found` is from `findCompilers`. */
export function explainMissingCompiler([found]: readonly InstalledCompiler[]): string {
  const problem = !found
    ? "TypeScript is not installed."
    : found.major === 7
      ? `weft-http needs TypeScript 7.1, whose API ${found.version} lacks.`
      : `TypeScript ${found.version} is older than 5.5.`;
  const isAlias = found && /[\\/]@typescript[\\/]native[\\/]/.test(found.manifest);
  return `${problem} Run:\n  npm install --save-dev ${isAlias ? "@typescript/native@npm:" : ""}typescript@latest`;
}
