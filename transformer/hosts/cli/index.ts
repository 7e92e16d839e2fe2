#!/usr/bin/env node
// The `weft-http` command.
import { parseArgs } from "node:util";
import { init } from "./init";
import { SetUpError } from "./json-file";

const USAGE = `Usage: weft-http init [--project tsconfig.json]

Adds the compiler plugin to tsconfig.json and a build script to package.json, and checks the compiler.
A package that has no code yet becomes an ES module.`;

function main(): number {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { project: { type: "string", short: "p" }, help: { type: "boolean", short: "h" } },
  });
  if (values.help) {
    console.log(USAGE);
    return 0;
  }
  if (positionals.join() !== "init") throw new SetUpError(USAGE);
  const { done, todo, command } = init(values.project);
  for (const line of done) console.log(line);
  console.log(todo ?? `Ready. Build with "npx ${command}", or with the script.`);
  return todo === undefined ? 0 : 1;
}

try {
  process.exitCode = main();
} catch (error) {
  // Errors with a code come from the arguments or the file system, and say enough by themselves.
  if (!(error instanceof SetUpError || (error instanceof Error && "code" in error))) throw error;
  console.error(error.message);
  process.exitCode = 2;
}
