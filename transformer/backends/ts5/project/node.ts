// What Node's two module loaders need to know of a TypeScript file.
import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type TS from "typescript";
import { compilerFor } from "../load";
import type { TypeScript } from "../typescript";
import { compile, forRunning } from "./compile";
import { findConfig, readConfig } from "./config";
import { CompileError } from "./errors";
import { Projects } from "./projects";
import { isInstalled } from "./sources";

export type Format = "module" | "commonjs";

const projects = new Projects({
  adapt: (options, ts) => ({
    ...forRunning(options, ts),
    module: moduleOf(options, ts),
  }),
});

export function isSource(path: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(path) && !/\.d\.[cm]?ts$/.test(path) && !isInstalled(path);
}

/** The source file that the compiler takes an import for, as `./a.js` means `./a.ts`. */
export function resolveSource(specifier: string, importer: string, from: Format): string | undefined {
  const { ts, options } = settingsOf(importer);
  const mode = from === "module" ? ts.ModuleKind.ESNext : ts.ModuleKind.CommonJS;
  const found = ts.resolveModuleName(specifier, importer, options, ts.sys, undefined, undefined, mode);
  const path = found.resolvedModule?.resolvedFileName;
  return path !== undefined && isSource(path) ? resolve(ts.sys.realpath?.(path) ?? path) : undefined;
}

/** The kind of module that the compiler emits for a file. */
export function formatOf(path: string): Format {
  const { ts, options } = settingsOf(path);
  const { CommonJS, ES2015, ESNext, Node16, NodeNext } = ts.ModuleKind;
  const kind = moduleOf(options, ts);
  if (!/\.[cm]ts$/.test(path) && (kind < Node16 || kind > NodeNext))
    return kind >= ES2015 ? "module" : "commonjs";
  const asNode = { module: Node16, moduleResolution: ts.ModuleResolutionKind.Node16 };
  const implied = ts.getImpliedNodeFormatForFile(path, undefined, ts.sys, asNode) ?? CommonJS;
  return implied === ESNext ? "module" : "commonjs";
}

/** JavaScript with its source map inside. `watch` is told what it depends on, even if it has errors. */
export function loadSource(path: string, watch: (files: readonly string[]) => void): string {
  try {
    const { code, map, dependencies } = compile(projects.of(path), path);
    watch([path, ...dependencies]);
    const json = JSON.stringify({ ...map, sources: [pathToFileURL(path).href] });
    return `${code}//# sourceMappingURL=data:application/json;base64,${Buffer.from(json).toString("base64")}`;
  } catch (error) {
    if (error instanceof CompileError) watch([path, ...error.dependencies].filter(existsSync));
    throw error;
  }
}

/** The names of the values that a file exports, less `default`. */
export function exportsOf(path: string): string[] {
  const project = projects.of(path);
  const { SymbolFlags } = project.ts;
  const program = project.programWith(path);
  const checker = program.getTypeChecker();
  const file = program.getSourceFile(path);
  const symbol = file && checker.getSymbolAtLocation(file);
  return (symbol ? checker.getExportsOfModule(symbol) : [])
    .filter(({ name, flags }) => name !== "default" && flags & (SymbolFlags.Value | SymbolFlags.Alias))
    .map(({ name }) => name);
}

function settingsOf(path: string): { ts: TypeScript; options: TS.CompilerOptions } {
  const ts = compilerFor(dirname(path));
  return { ts, options: readConfig(ts, findConfig(ts, path)).options };
}

/** The default follows the project's own target, which `forRunning` replaces. */
function moduleOf(options: TS.CompilerOptions, ts: TypeScript): TS.ModuleKind {
  const isOld = ts.getDefaultLibFileName(options) === "lib.d.ts";
  return options.module ?? (isOld ? ts.ModuleKind.CommonJS : ts.ModuleKind.ES2022);
}
