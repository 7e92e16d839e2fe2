// Parses a tsconfig.json with TypeScript 5 or 6.
import { resolve } from "node:path";
import type TS from "typescript";
import { Configs, isFatalConfigError, type Config } from "../../runner/configs";
import { stampOf } from "../../runner/files";
import type { TypeScript } from "../typescript";
import { toCompileError } from "./errors";

const caches = new WeakMap<TypeScript, Configs<TS.CompilerOptions>>();

export function configsOf(ts: TypeScript): Configs<TS.CompilerOptions> {
  const defaults: TS.CompilerOptions = { module: ts.ModuleKind.NodeNext, strict: true, skipLibCheck: true };
  const configs = caches.get(ts) ?? new Configs((path) => parse(ts, path), defaults);
  caches.set(ts, configs);
  return configs;
}

function parse(ts: TypeScript, path: string): Config<TS.CompilerOptions> {
  const stamps = new Map<string, string | undefined>();
  const errors: TS.Diagnostic[] = [];
  const parsed = ts.getParsedCommandLineOfConfigFile(path, undefined, {
    ...ts.sys,
    readFile(name) {
      stamps.set(resolve(name), stampOf(name));
      return ts.sys.readFile(name);
    },
    onUnRecoverableConfigFileDiagnostic: (error) => errors.push(error),
  });
  if (parsed) errors.push(...ts.getConfigFileParsingDiagnostics(parsed));
  const fatal = errors.filter(isFatalConfigError);
  if (!parsed || fatal.length > 0) throw toCompileError(ts, fatal, [...stamps.keys()]);
  return {
    path,
    options: parsed.options,
    files: new Set(parsed.fileNames.map((name) => resolve(name))),
    references: (parsed.projectReferences ?? []).map((each) => resolve(ts.resolveProjectReferencePath(each))),
    stamps,
  };
}
