// Finds the compiler that a project has installed.
import { createRequire } from "node:module";
import type { TypeScript } from "./typescript";

const INSTALL = "Run: npm install --save-dev typescript@5.9";
const load = createRequire(__filename);
const compilers = new Map<string, TypeScript>();

/** The path of a module as seen from `folder`, or else from this package. */
export function findModule(name: string, folder: string): string | undefined {
  try {
    return load.resolve(name, { paths: [folder, __dirname] });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "MODULE_NOT_FOUND") return undefined;
    throw error;
  }
}

export function compilerFor(folder: string): TypeScript {
  const ts = compilers.get(folder) ?? loadCompiler(folder);
  compilers.set(folder, ts);
  return ts;
}

function loadCompiler(folder: string): TypeScript {
  const manifest = findModule("typescript/package.json", folder);
  if (!manifest) {
    throw new Error(`weft-http needs the package "typescript", and found none from ${folder}. ${INSTALL}`);
  }
  const { version } = load(manifest) as { version: string };
  const [major = 0, minor = 0] = version.split(".").map(Number);
  if (major !== 6 && !(major === 5 && minor >= 5)) {
    throw new Error(
      `weft-http needs the compiler API of TypeScript 5.5 to 6, and found version ${version} in ${manifest}. ${INSTALL}`,
    );
  }
  return createRequire(manifest)("typescript") as TypeScript;
}
