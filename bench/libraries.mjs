// Builds routes over the types of real libraries with both compilers. Prints the CPU time and the size of the output.
// Usage: node bench/libraries.mjs [--modules FOLDER] [--backend 5|7] [--keep] [CASE...]
import { spawnSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { CASES, PRISMA_SCHEMA } from "./libraries/cases.mjs";

const ROOT = join(import.meta.dirname, "..");
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    modules: { type: "string", default: join(import.meta.dirname, "node_modules") },
    backend: { type: "string", multiple: true, default: ["5", "7"] },
    keep: { type: "boolean" },
  },
});
const COMMANDS = {
  5: "node node_modules/ts-patch/bin/tspc.js",
  7: "node node_modules/weft-http/dist/transformer/hosts/cli/index.js build",
};

/** Loads the output, and makes its document. A reply without a schema is a failure. */
const CHECK = `import { openapi } from "weft-http/openapi";
import { api } from "./out/src/main.js";
const document = openapi(api, { title: "Libraries", version: "1" });
for (const [path, { get }] of Object.entries(document.paths)) {
  const schema = get?.responses[200].content["application/json"].schema;
  if (get && !(schema?.$ref ?? schema?.type ?? schema?.oneOf ?? schema?.anyOf)) throw new Error(path + " is not described");
}`;

function sourceOf({ head, requests, replies }) {
  const routes = [
    ...requests.map((type, at) => `(route\`POST /in${at}\` & body.json<${type}>()).map(() => "ok")`),
    ...replies.map((type, at) => `route\`GET /out${at}\`.map((): ${type} => JSON.parse("{}"))`),
  ];
  return `import { body, route } from "weft-http";\n${head}\nexport const api =\n${routes.join(" |\n")};\n`;
}

function makeProject(name) {
  const folder = fs.mkdtempSync(join(tmpdir(), `weft-${name}-`));
  const place = (path) => (
    fs.mkdirSync(dirname(join(folder, path)), { recursive: true }),
    join(folder, path)
  );
  const link = (from, each) => fs.symlinkSync(resolve(from, each), place(`node_modules/${each}`), "junction");
  fs.symlinkSync(ROOT, place("node_modules/weft-http"), "junction");
  for (const each of ["typescript", "@typescript/native", "ts-patch", "@types/node"])
    link(join(ROOT, "node_modules"), each);
  const libraries = "type-fest stripe @octokit @types/fhir @prisma prisma drizzle-orm kysely";
  for (const each of libraries.split(" ")) link(values.modules, each);
  const compilerOptions = {
    ...{ target: "es2022", module: "node16", types: ["node"], strict: true, skipLibCheck: true },
    ...{
      rootDir: ".",
      outDir: "out",
      plugins: [{ transform: "weft-http/transformer", transformProgram: true }],
    },
  };
  fs.writeFileSync(place("package.json"), JSON.stringify({ type: "module" }));
  fs.writeFileSync(place("tsconfig.json"), JSON.stringify({ compilerOptions, include: ["src"] }));
  fs.writeFileSync(place("src/main.ts"), sourceOf(CASES[name]));
  fs.writeFileSync(place("check.js"), CHECK);
  if (name === "prisma") {
    fs.writeFileSync(place("src/schema.prisma"), PRISMA_SCHEMA);
    // Generating needs no engine. Naming a file stops Prisma from downloading one.
    const env = `CHECKPOINT_DISABLE=1 DATABASE_URL=postgresql:// PRISMA_SCHEMA_ENGINE_BINARY='${process.execPath}'`;
    const { problem } = run(
      `${env} node node_modules/prisma/build/index.js generate --schema src/schema.prisma`,
      folder,
    );
    if (problem) throw new Error(problem);
  }
  return folder;
}

/** The shell's `times` gives the CPU time of the command and its children. */
function run(command, cwd) {
  const script = `timeout 120 env ${command}; code=$?; times; exit $code`;
  const { status, stdout, stderr } = spawnSync("bash", ["-c", script], { cwd, encoding: "utf8" });
  const lines = stdout.trim().split("\n");
  const times = [...lines.at(-1).matchAll(/(\d+)m([\d.]+)s/g)];
  const seconds = times.reduce((sum, [, minutes, rest]) => sum + 60 * minutes + Number(rest), 0);
  return { seconds, problem: status !== 0 && `exit ${status}: ${lines.slice(0, -2).join("\n")}${stderr}` };
}

for (const name of positionals.length > 0 ? positionals : Object.keys(CASES)) {
  const folder = makeProject(name);
  for (const backend of values.backend) {
    const build = run(COMMANDS[backend], folder);
    const size = fs.statSync(join(folder, "out/src/main.js"), { throwIfNoEntry: false })?.size ?? 0;
    const check = build.problem ? build : run("node check.js", folder);
    console.log(
      `${name.padEnd(10)} TypeScript ${backend}: build ${build.seconds.toFixed(1)} s, ${Math.round(size / 1000)} kB;`,
      check.problem ? check.problem.slice(0, 2000) : `load and document ${check.seconds.toFixed(1)} s`,
    );
    if (check.problem) process.exitCode = 1;
  }
  if (values.keep) console.log(folder);
  else fs.rmSync(folder, { recursive: true });
}
