// Parses a tsconfig.json with TypeScript 7.
import { resolve } from "node:path";
import type { Options } from "../../../codegen/injected-arguments";
import { CompileError } from "../../runner/compile-error";
import { Configs, isFatalConfigError, type Config } from "../../runner/configs";
import { isFile, stampOf } from "../../runner/files";
import type { Native } from "../native";
import { readPluginConfig } from "../plugin-options";
import { configPathOf } from "../references";
import { toCompileError } from "./errors";
import type { CompilerProcess } from "./process";

export interface ProjectOptions {
  readonly compilerOptions: Native.RawCompilerOptions;
  readonly plugin: Options;
}

export function createConfigs(compiler: CompilerProcess): Configs<ProjectOptions> {
  const { ModuleKind } = compiler.session.modules.sync;
  const compilerOptions = { module: ModuleKind.NodeNext, strict: true, skipLibCheck: true };
  return new Configs((path) => parse(compiler, path), { compilerOptions, plugin: {} });
}

function parse(compiler: CompilerProcess, path: string): Config<ProjectOptions> {
  const { session } = compiler;
  if (!isFile(path)) throw new CompileError(`error TS5083: Cannot read file '${path}'.`, undefined, [path]);
  const stamps = new Map<string, string | undefined>();
  const readFile = (name: string): undefined => void stamps.set(name, stampOf(name));
  const parsed = compiler.observe({ readFile }, () => session.api.parseConfigFile(path));
  // `parseConfigFile` leaves out syntax errors.
  const syntax = [...stamps.keys()]
    .filter(isFile)
    .flatMap((name) => session.api.readConfigFile(name).error ?? []);
  const errors = session.modules.sync.sortAndDeduplicateDiagnostics([...syntax, ...parsed.errors]);
  const fatal = errors.filter(isFatalConfigError);
  if (fatal.length > 0) throw toCompileError(session, fatal, [...stamps.keys()]);
  return {
    path,
    options: { compilerOptions: parsed.options, plugin: readPluginConfig(session.api, path).options },
    files: new Set(parsed.fileNames.map((name) => resolve(name))),
    references: (parsed.projectReferences ?? []).map((each) => resolve(configPathOf(each))),
    stamps,
  };
}
