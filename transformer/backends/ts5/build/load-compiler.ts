// tsc's driver has no hook for making programs. This loads a private copy of the compiler that has one.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import { runInThisContext } from "node:vm";
import type TS from "typescript";
import { CommandError } from "../../command";
import type { TypeScript } from "../typescript";

/** Members that typescript.d.ts does not declare. */
export type CommandLineCompiler = TypeScript & {
  executeCommandLine(system: TS.System, afterProgram: () => void, args: readonly string[]): void;
  /** Present where `ts-patch install` has changed the compiler on disk. */
  readonly originalCreateProgram?: unknown;
};

export type ProgramHook = (
  create: () => TS.Program,
  options: TS.CompilerOptions,
  host: TS.CompilerHost | undefined,
) => TS.Program;

type CreateProgram = (...args: unknown[]) => TS.Program;

const DECLARATION = /^ {0,2}function createProgram\(/m;
/** `@typescript/typescript6` only passes on another package. */
const RE_EXPORT = /^module\.exports = require\("([^"]+)"\)/m;

/** Every program that the compiler makes goes through `hook`, except those that the hook itself makes. */
export function loadCompiler(manifest: string, hook: ProgramHook): CommandLineCompiler {
  const { path, text } = readModule(createRequire(manifest).resolve("./lib/typescript.js"));
  if (!DECLARATION.test(text)) throw new CommandError(`weft-http cannot find createProgram in ${path}.`);
  const hooked = text.replace(
    DECLARATION,
    "function createProgram(...args) { return weftHook(weftCreateProgram, args); } function weftCreateProgram(",
  );

  let isInHook = false;
  const weftHook = (create: CreateProgram, args: unknown[]): TS.Program => {
    if (isInHook) return create(...args);
    const { options, host } = (
      Array.isArray(args[0]) ? { options: args[1], host: args[2] } : args[0]
    ) as TS.CreateProgramOptions;
    isInHook = true;
    try {
      return hook(() => create(...args), options, host);
    } finally {
      isInHook = false;
    }
  };
  const module = { exports: {} };
  const scope = {
    module,
    exports: module.exports,
    require: createRequire(path),
    __filename: path,
    __dirname: dirname(path),
    weftHook,
  };
  const source = `(function (${Object.keys(scope).join()}) {${hooked}\n})`;
  const evaluate = runInThisContext(source, { filename: path }) as (...values: unknown[]) => void;
  evaluate.apply(module.exports, Object.values(scope));
  return module.exports as CommandLineCompiler;
}

function readModule(path: string): { path: string; text: string } {
  const text = readFileSync(path, "utf8");
  const target = text.length < 10_000 ? RE_EXPORT.exec(text)?.[1] : undefined;
  return target === undefined ? { path, text } : readModule(createRequire(path).resolve(target));
}
