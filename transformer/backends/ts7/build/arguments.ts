// Parses tsc's command line. The compiler's API does that too, but knows nothing of `--build`.
import { resolve } from "node:path";
import { isBuildFlag } from "../../command";
import type { Native } from "../native";
import { configPathOf } from "../references";
import { generalError } from "./reporter";

/** With the options that the API parses but does not declare. */
export interface CompilerOptions extends Native.CompilerOptions {
  readonly watch?: boolean;
  readonly pretty?: boolean;
  readonly quiet?: boolean;
  readonly preserveWatchOutput?: boolean;
  readonly listFiles?: boolean;
  readonly listEmittedFiles?: boolean;
}

type BuildFlag = "verbose" | "dry" | "force" | "clean" | "stopBuildOnErrors";

export interface Arguments {
  readonly options: CompilerOptions;
  /** The options as they were given. One that is `null` unsets that of the tsconfig.json. */
  readonly given: Readonly<Record<string, unknown>>;
  /** Source files, or with `--build` the tsconfig.json files. */
  readonly paths: readonly string[];
  /** Present with `--build`. */
  readonly build?: Partial<Record<BuildFlag, boolean>>;
  readonly errors: readonly Native.Diagnostic[];
}

const BUILD_FLAGS = new Map<string, BuildFlag>([
  ["verbose", "verbose"],
  ["v", "verbose"],
  ["dry", "dry"],
  ["d", "dry"],
  ["force", "force"],
  ["f", "force"],
  ["clean", "clean"],
  ["stopbuildonerrors", "stopBuildOnErrors"],
]);

/** The compiler options that `--build` accepts. */
const SHARED_OPTIONS = new Set(
  `watch preserveWatchOutput listFiles explainFiles listEmittedFiles pretty traceResolution diagnostics
  extendedDiagnostics generateCpuProfile generateTrace incremental declaration declarationMap emitDeclarationOnly
  sourceMap inlineSourceMap noCheck deduplicatePackages noEmit assumeChangesOnlyAffectDirectDependencies locale quiet
  singleThreaded pprofDir checkers runExternalCode`.split(/\s+/),
);

const CONFLICTS = [
  ["clean", "force"],
  ["clean", "verbose"],
  ["clean", "watch"],
  ["watch", "dry"],
] as const;

const UNKNOWN_OPTION = 5023;

export function parseArguments(api: Native.API, args: readonly string[]): Arguments {
  if (isBuildFlag(args[0])) return parseBuildArguments(api, args.slice(1));
  const { options, raw, fileNames, errors } = api.parseCommandLine(args);
  return { options, given: (raw ?? {}) as Arguments["given"], paths: fileNames, errors };
}

function parseBuildArguments(api: Native.API, args: readonly string[]): Arguments {
  const build: Arguments["build"] = {};
  const extra: Record<string, unknown> = {};
  const rest: string[] = [];
  for (let index = 0; index < args.length; index++) {
    const name = /^--?(.+)/.exec(args[index]!)?.[1]?.toLowerCase() ?? "";
    const flag = BUILD_FLAGS.get(name);
    if (flag) build[flag] = /^(?:true|false)$/.test(args[index + 1] ?? "") ? args[++index] === "true" : true;
    else if (name === "builders") extra[name] = args[++index] ?? true;
    else rest.push(args[index]!);
  }

  const parsed = api.parseCommandLine(rest);
  const given = (parsed.raw ?? {}) as Arguments["given"];
  const options: CompilerOptions = { ...parsed.options, ...extra };
  const flags = { ...build, watch: options.watch };
  const errors = [
    ...parsed.errors.map((error) =>
      error.code === UNKNOWN_OPTION ? generalError(5072, error.text.replace("compiler", "build")) : error,
    ),
    ...Object.keys(given)
      .filter((name) => !SHARED_OPTIONS.has(name))
      .map((name) => generalError(5094, `Compiler option '--${name}' may not be used with '--build'.`)),
    ...CONFLICTS.filter(([one, other]) => flags[one] && flags[other]).map(([one, other]) =>
      generalError(6370, `Options '${one}' and '${other}' cannot be combined.`),
    ),
  ];
  const projects = parsed.fileNames.length > 0 ? parsed.fileNames : [absolutePath(".")];
  return { options, given, paths: projects.map((path) => configPathOf({ path })), build, errors };
}

/** With forward slashes, as the compiler gives paths. */
export function absolutePath(...parts: string[]): string {
  return resolve(...parts).replaceAll("\\", "/");
}
