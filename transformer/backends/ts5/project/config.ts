// Finds and reads the tsconfig.json that governs a file.
import { dirname, resolve } from "node:path";
import type TS from "typescript";
import type { TypeScript } from "../typescript";
import { CompileError } from "./errors";
import { stampOf } from "./sources";

export interface Config {
  /** Absent for files that have no tsconfig.json above them. */
  readonly path: string | undefined;
  readonly options: TS.CompilerOptions;
  readonly files: ReadonlySet<string>;
  readonly references: readonly string[];
  /** The file itself and those that it extends, as they were when read. */
  readonly stamps: ReadonlyMap<string, string | undefined>;
}

/** "No inputs were found" and "The 'files' list is empty": a runner is told its files one by one. */
const HARMLESS = [18002, 18003];

const configs = new Map<string | undefined, Config>();

/** `fresh` lists the folders again even if the tsconfig.json is unchanged. */
export function readConfig(ts: TypeScript, path: string | undefined, fresh = false): Config {
  const known = fresh ? undefined : configs.get(path);
  if (known && [...known.stamps].every(([name, stamp]) => stampOf(name) === stamp)) return known;
  const config = path === undefined ? defaults(ts) : parse(ts, path);
  configs.set(path, config);
  return config;
}

/** The nearest tsconfig.json, or the project among its references that includes the file. */
export function findConfig(ts: TypeScript, file: string): string | undefined {
  const found = ts.findConfigFile(dirname(file).replaceAll("\\", "/"), (name) => ts.sys.fileExists(name));
  return found && chooseConfig(ts, file, [resolve(found)]);
}

/** The first of `paths`, or of their references, that includes the file. Failing that, the first with any files. */
export function chooseConfig(ts: TypeScript, file: string, paths: readonly string[]): string | undefined {
  const candidates = new Set(paths);
  for (const path of candidates) {
    const { files, references } = readConfig(ts, path);
    if (files.has(file)) return path;
    for (const reference of references) if (ts.sys.fileExists(reference)) candidates.add(reference);
  }
  if (candidates.size === 1) return paths[0];
  // The file may be newer than the lists.
  const now = [...candidates].map((path) => readConfig(ts, path, true));
  return (
    (now.find(({ files }) => files.has(file)) ?? now.find(({ files }) => files.size > 0))?.path ?? paths[0]
  );
}

function parse(ts: TypeScript, path: string): Config {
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
  const serious = errors.filter(({ code }) => !HARMLESS.includes(code));
  if (!parsed || serious.length > 0) throw new CompileError(ts, serious, [...stamps.keys()]);
  return {
    path,
    options: parsed.options,
    files: new Set(parsed.fileNames.map((name) => resolve(name))),
    references: (parsed.projectReferences ?? []).map((each) => resolve(ts.resolveProjectReferencePath(each))),
    stamps,
  };
}

function defaults({ ModuleKind }: TypeScript): Config {
  const options = { module: ModuleKind.NodeNext, strict: true, skipLibCheck: true };
  return { path: undefined, options, files: new Set(), references: [], stamps: new Map() };
}
