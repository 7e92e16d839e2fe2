#!/usr/bin/env node
// The `weft-http` command.
import { parseArgs } from "node:util";
import { CommandError, ownVersion } from "../../backends/command";
import { build } from "./build";
import { generate } from "./generate/command";
import { init } from "./init";
import { SetUpError } from "./json-file";

const INIT_USAGE = `Usage: weft-http init [--project tsconfig.json]

Sets up tsconfig.json and package.json for the compiler that is installed, and checks that compiler.
A package that has no code yet becomes an ES module.`;

const BUILD_USAGE = `Usage: weft-http build [options] [files]
       weft-http check [options] [files]

build compiles a project with the TypeScript that it has installed. check reports the same errors and writes no files.

  -p, --project <path>  The tsconfig.json, or its folder
  -w, --watch           Run again whenever a file changes
  -i, --incremental     Keep a cache, and redo only what has changed
  -b, --build [paths]   Also build the referenced projects; takes --force, --clean, --dry and --verbose
      --pretty          Show errors in colour, with their source lines

The other options are those of tsc: see "tsc --help --all".`;

const GENERATE_USAGE = `Usage: weft-http openapi <module> [options]
       weft-http client <module> [options]

openapi writes the OpenAPI document of a filter that the module exports. client writes its types for openapi-fetch.

  -o, --out <file>      Where to write. By default, standard output
  -e, --export <name>   The filter. By default, api, the default export, or the only filter
  -w, --watch           Write again whenever a file changes
      --check           Write nothing, and fail if the file is out of date
      --format <name>   For openapi: json or yaml. By default, as the file's name ends, or json
      --info <name>     An export with the document's title, version and so on. By default, from package.json
      --operation-ids   Give each operation an operationId
      --timeout <s>     How long the module may take to load. By default, 60 seconds`;

const USAGE = `${INIT_USAGE}\n\n${BUILD_USAGE}\n\n${GENERATE_USAGE}\n\nweft-http lsp is the language server for TypeScript 7. An editor starts it.\n\nweft-http --version gives the version of this package, and weft-http build --version that of the compiler.`;

function runInit(args: string[]): void {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      project: { type: "string", short: "p" },
      help: { type: "boolean", short: "h" },
      version: { type: "boolean", short: "v" },
    },
  });
  if (values.version) return console.log(ownVersion());
  if (values.help) return console.log(positionals.join() === "init" ? INIT_USAGE : USAGE);
  if (positionals.join() !== "init") throw new SetUpError(USAGE);
  const { done, todo, command } = init(values.project);
  for (const line of done) console.log(line);
  console.log(todo ?? `Ready. Build with "npx ${command}", or with the script.`);
  process.exitCode = todo === undefined ? 0 : 1;
}

async function main(args: string[]): Promise<void> {
  const [name, ...rest] = args;
  const wantsHelp = rest.some((arg) => /^--?(?:h|help|\?)$/i.test(arg));
  if (name === "build" || name === "check") return wantsHelp ? console.log(BUILD_USAGE) : build(name, rest);
  if (name === "openapi" || name === "client")
    return wantsHelp ? console.log(GENERATE_USAGE) : generate(name, rest);
  if (name === "lsp") return (await import("../lsp/index.js")).lsp(rest);
  runInit(args);
}

main(process.argv.slice(2)).catch((error: unknown) => {
  // Errors with a code come from the arguments or the file system, and say enough by themselves.
  const isExplained =
    error instanceof SetUpError ||
    error instanceof CommandError ||
    (error instanceof Error && "code" in error);
  console.error(isExplained ? error.message : error);
  process.exit(error instanceof CommandError ? 1 : 2);
});
