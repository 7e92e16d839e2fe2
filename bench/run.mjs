// npm run bench [-- parts...] [--servers a,b] [--scenarios a,b] [--rounds n] [--seconds n] [--save]
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { BENCH } from "./lib/server.mjs";

const PARTS = {
  node: "./http.mjs",
  bun: "./http.mjs",
  deno: "./http.mjs",
  startup: "./http.mjs",
  dispatch: "./inner.mjs",
  validation: "./inner.mjs",
  serialization: "./serialization.mjs",
  size: "./size.mjs",
  build: "./build.mjs",
  native: "./native.mjs",
  client: "./client.mjs",
  editor: "./editor.mjs",
  lsp: "./lsp.mjs",
};

const text = { type: "string" };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { servers: text, scenarios: text, rounds: text, seconds: text, save: { type: "boolean" } },
});
const options = {
  servers: values.servers?.split(","),
  scenarios: values.scenarios?.split(","),
  rounds: values.rounds && Number(values.rounds),
  seconds: values.seconds && Number(values.seconds),
};
const parts = positionals.length > 0 ? positionals : Object.keys(PARTS);
const unknown = parts.find((part) => !Object.hasOwn(PARTS, part));
if (unknown)
  throw new Error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(", ")}.`);
if (values.save && (options.servers || options.scenarios))
  throw new Error("--save needs every server and scenario.");

const run = (command, ...args) => execFileSync(command, args, { cwd: BENCH, stdio: ["ignore", 2, 2] });
if (!existsSync(join(BENCH, "node_modules/elysia"))) run("npm", "ci");
rmSync(join(BENCH, "node_modules/weft-http"), { force: true });
symlinkSync(join(BENCH, ".."), join(BENCH, "node_modules/weft-http"));
run(process.execPath, "../node_modules/ts-patch/bin/tspc.js");

const results = {};
for (const part of parts) results[part] = await (await import(PARTS[part]))[part](options);
console.log(JSON.stringify(results));

if (values.save) {
  const file = join(BENCH, "results.json");
  const machine = { cpu: cpus()[0].model, cores: cpus().length, node: process.version };
  const all = { ...(existsSync(file) && JSON.parse(readFileSync(file, "utf8"))), machine, ...results };
  writeFileSync(file, `${JSON.stringify(all, null, 2)}\n`);
  if (Object.keys(PARTS).every((part) => part in all)) await (await import("./report.mjs")).report(all);
}
