// Finds and loads a project's TypeScript 5 or 6.
import { createRequire } from "node:module";
import { findCompilers } from "../installed";
import type { TypeScript } from "./typescript";

const INSTALL = "npm install --save-dev typescript@5.9";
const load = createRequire(__filename);
const compilers = new Map<string, TypeScript>();

/** Resolves a module from `folder`, or else from this package. */
export function findModule(name: string, folder: string): string | undefined {
  try {
    return load.resolve(name, { paths: [folder, __dirname] });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "MODULE_NOT_FOUND") return undefined;
    throw error;
  }
}

/** Whether `compilerFor` would succeed. Loads no compiler. */
export function hasCompiler(folder: string): boolean {
  return findTypeScript(folder)?.isSupported === true;
}

export function compilerFor(folder: string): TypeScript {
  const ts = compilers.get(folder) ?? loadCompiler(folder);
  compilers.set(folder, ts);
  return ts;
}

/** The error for a tool that needs TypeScript 5 or 6, in a folder that has only 7. Otherwise undefined. */
export function onlyTypeScript7(folder: string): Error | undefined {
  const found = hasCompiler(folder) ? undefined : findCompilers(folder).find(({ major }) => major >= 7);
  if (!found) return undefined;
  return new Error(
    [
      `weft-http/transformer and weft-http/eslint need the compiler API of TypeScript 5.5 to 6, and found version ${found.version} in ${found.manifest}.`,
      'To compile with TypeScript 7, use "weft-http build", weft-http/register, weft-http/vite or weft-http/esbuild.',
      "For ESLint, install TypeScript 6 beside 7:",
      "  npm install --save-dev typescript@npm:@typescript/typescript6 @typescript/native@npm:typescript@7",
      "For ts-patch or ts-loader, run:",
      `  ${INSTALL}`,
    ].join("\n"),
  );
}

function findTypeScript(
  folder: string,
): { manifest: string; version: string; isSupported: boolean } | undefined {
  const manifest = findModule("typescript/package.json", folder);
  if (!manifest) return undefined;
  const { version } = load(manifest) as { version: string };
  const [major = 0, minor = 0] = version.split(".").map(Number);
  return { manifest, version, isSupported: major === 6 || (major === 5 && minor >= 5) };
}

function loadCompiler(folder: string): TypeScript {
  const found = findTypeScript(folder);
  if (found?.isSupported) return createRequire(found.manifest)("typescript") as TypeScript;
  const problem = found
    ? `the compiler API of TypeScript 5.5 to 6, and found version ${found.version} in ${found.manifest}`
    : `the package "typescript", and found none from ${folder}`;
  throw onlyTypeScript7(folder) ?? new Error(`weft-http needs ${problem}. Run: ${INSTALL}`);
}
