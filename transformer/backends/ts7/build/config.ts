// Finds and reads the configuration of one project, and applies the command line's overrides.
import { dirname } from "node:path";
import { CommandError } from "../../command";
import { stat } from "../../files";
import { refuseOtherTransformers, refuseUnknownOptions } from "../../plugin-entry";
import type { Native } from "../native";
import { readPluginConfig } from "../plugin-options";
import type { ProjectSettings } from "../project";
import { absolutePath, type Arguments, type CompilerOptions } from "./arguments";
import { generalError } from "./reporter";

export interface Config extends ProjectSettings {
  /** Absent where the files are named on the command line. */
  readonly path: string | undefined;
  readonly compilerOptions: CompilerOptions;
  readonly errors: readonly Native.Diagnostic[];
}

/** The compiler's API has no way to do what these ask. */
const UNSUPPORTED_OPTIONS =
  `builders checkers diagnostics explainFiles extendedDiagnostics generateCpuProfile generateTrace locale pprofDir
  runExternalCode singleThreaded traceResolution`.split(/\s+/);

/** These decide which files `include` finds. */
const FILE_OPTIONS = ["allowJs", "checkJs", "resolveJsonModule", "outDir", "declarationDir"] as const;

const OVERWRITES_INPUT = 5055;

export function refuseUnsupportedOptions(options: object): void {
  for (const [name, value] of Object.entries(options)) {
    if (!value || !UNSUPPORTED_OPTIONS.includes(name) || (name === "locale" && /^en\b/i.test(String(value))))
      continue;
    throw new CommandError(`weft-http does not support the option "${name}" on TypeScript 7. Remove it.`);
  }
}

/** The tsconfig.json of a command without `--build`. Undefined if source files are named instead. */
export function findConfig({ options, paths }: Arguments): string | Native.Diagnostic | undefined {
  const { project, ignoreConfig } = options;
  const notFound = (path: string): Native.Diagnostic =>
    generalError(5081, `Cannot find a tsconfig.json file at the current directory: ${path}.`);
  if (project !== undefined) {
    if (paths.length > 0)
      return generalError(5042, "Option 'project' cannot be mixed with source files on a command line.");
    const found = stat(project);
    if (!found) return generalError(5058, `The specified path does not exist: '${project}'.`);
    const path = found.isDirectory() ? absolutePath(project, "tsconfig.json") : project;
    return stat(path) ? path : notFound(path);
  }
  const nearest = nearestConfig(process.cwd());
  if (paths.length === 0) return nearest ?? notFound(absolutePath("."));
  if (nearest === undefined || ignoreConfig) return undefined;
  return generalError(
    5112,
    "tsconfig.json is present but will not be loaded if files are specified on commandline. " +
      "Use '--ignoreConfig' to skip this error.",
  );
}

function nearestConfig(folder: string): string | undefined {
  const path = absolutePath(folder, "tsconfig.json");
  if (stat(path)?.isFile()) return path;
  return dirname(folder) === folder ? undefined : nearestConfig(dirname(folder));
}

export function readConfig(api: Native.API, path: string | undefined, args: Arguments): Config {
  if (path === undefined)
    return { path, rootFiles: args.paths, compilerOptions: args.options, plugin: {}, errors: [] };
  const { options, fileNames, projectReferences, errors: optionErrors } = api.parseConfigFile(path);
  // `parseConfigFile` leaves out the errors in the JSON itself.
  const syntaxError = api.readConfigFile(path).error;
  const errors = syntaxError ? [syntaxError, ...optionErrors] : optionErrors;
  const entries = Object.entries({ ...options, ...args.options });
  const compilerOptions = Object.fromEntries(entries.filter(([name]) => args.given[name] !== null));
  const { options: plugin, plugins } = readPluginConfig(api, path);
  refuseUnsupportedOptions(compilerOptions);
  refuseOtherTransformers(plugins);
  refuseUnknownOptions(plugins);
  const config = { path, rootFiles: fileNames, compilerOptions, projectReferences, plugin, errors };
  return FILE_OPTIONS.some((name) => name in args.given) ? listFilesAgain(api, path, config) : config;
}

function listFilesAgain(api: Native.API, path: string, config: Config): Config {
  const isAboutFiles = ({ code }: Native.Diagnostic): boolean => code === 18003;
  const compilerOptions = Object.fromEntries(
    FILE_OPTIONS.map((name) => [name, config.compilerOptions[name] ?? null]),
  );
  const json = { ...(api.readConfigFile(path).config as object), compilerOptions };
  const { fileNames, errors } = api.parseJsonConfigFileContent(json, { configFileName: path });
  return {
    ...config,
    rootFiles: fileNames,
    errors: [...config.errors.filter((error) => !isAboutFiles(error)), ...errors.filter(isAboutFiles)],
  };
}

/**
 * Our program is made from options, so its errors about them have no position. This takes the positions in the
 * tsconfig.json from a program that the compiler makes from that file.
 */
export function locateInConfig(
  api: Native.API,
  { path }: Config,
  errors: readonly Native.Diagnostic[],
): readonly Native.Diagnostic[] {
  if (path === undefined || errors.length === 0) return errors;
  const snapshot = api.createSnapshot({ openProjects: [path] });
  const located = snapshot.getConfiguredProject(path)?.program.getProgramDiagnostics() ?? [];
  snapshot.dispose();
  return errors.flatMap((error) => {
    const same = error.fileName
      ? []
      : located.filter(({ code, text }) => code === error.code && text === error.text);
    if (same.length > 0) return same;
    // The only detail of this error is the advice to add a tsconfig.json.
    return error.code === OVERWRITES_INPUT ? { ...error, messageChain: undefined } : error;
  });
}
