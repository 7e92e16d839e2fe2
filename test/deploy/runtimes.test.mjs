// Runs one table of cases against `serve` on Node, Bun and Deno, and against the fetch handler on the last two.
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { install } from "../install/consumer.mjs";
import { open, send } from "../support/http.mjs";
import { installedProject } from "../support/installed.mjs";
import { launch } from "../support/process.mjs";
import { ROOT } from "../support/project.mjs";
import { CASES, FILES } from "./cases.mjs";
import { checkContext, CONTEXT } from "./context.mjs";
import { checkMounted, MOUNTED } from "./mounted.mjs";
import { checkSignIn, SIGN_IN } from "./sign-in.mjs";

const BUN = `@oven/bun-${process.platform}-${process.arch.replace("arm64", "aarch64")}`;
const DENO = `@deno/${process.platform}-${process.arch}${process.platform === "linux" ? "-glibc" : ""}`;
const installing = install([], [`${BUN}@1.5.0`, `${DENO}@2.9.6`], {});

const guide = readFileSync(join(ROOT, "docs/guides/runtimes.md"), "utf8");
/** The guide's call of `Bun.serve` or `Deno.serve`, on a free loopback port. */
const serveCall = (runtime, options = "") =>
  new RegExp(`^${runtime}\\.serve\\(.*port: 3030.*\\)`, "m")
    .exec(guide)[0]
    .replace("port: 3030", `${options}hostname: "127.0.0.1", port: 0`);

const PRELUDE = `
import { serve, service } from "weft-http";
import { api as cases, options, socket } from "./dist/api.js";
import { signIn } from "./sign-in.js";
import { mounted } from "./mounted.js";
import { context } from "./context.js";
const api = signIn.or(mounted).or(cases).or(context);
const { fetch } = service(api.or(socket), options);
const announce = ({ port }) => console.log("Listening on http://127.0.0.1:" + port);
`;
const project = installedProject({
  ...FILES,
  "src/api.ts": readFileSync(join(import.meta.dirname, "fixtures/api.ts"), "utf8"),
  "context.js": CONTEXT,
  "mounted.js": MOUNTED,
  "sign-in.js": SIGN_IN,
  "serve.js": `${PRELUDE} announce(await serve(api, { ...options, port: 0 }));`,
  "bun.js": `${PRELUDE} announce(${serveCall("Bun")});`,
  "deno.js": `${PRELUDE} ${serveCall("Deno", "onListen: announce, ")};`,
});
for (const name of ["jose", "rate-limiter-flexible", "valibot"])
  symlinkSync(join(ROOT, "node_modules", name), project.path(`node_modules/${name}`), "junction");
const [binaries] = await Promise.all([installing, project.build()]);

const COMMANDS = {
  Node: [process.execPath],
  Bun: [binaries.path(`node_modules/${BUN}/bin/bun`), "--no-install"],
  Deno: [
    binaries.path(`node_modules/${DENO}/deno`),
    "run",
    "--allow-net=127.0.0.1",
    "--allow-read",
    "--allow-env",
  ],
};

/** Neither runtime is to call home, or to write outside of the project. */
const env = {
  DO_NOT_TRACK: "1",
  BUN_RUNTIME_TRANSPILER_CACHE_PATH: "0",
  DENO_NO_UPDATE_CHECK: "1",
  DENO_DIR: project.path(".deno"),
};

function launchOn(runtime, file) {
  const [command, ...args] = COMMANDS[runtime];
  return launch(command, [...args, file], { cwd: project.dir, env });
}

for (const [runtime, file] of [
  ["Node", "serve.js"],
  ["Bun", "serve.js"],
  ["Bun", "bun.js"],
  ["Deno", "serve.js"],
  ["Deno", "deno.js"],
]) {
  const { port, stop } = await launchOn(runtime, file);
  test.after(stop);
  const isHandler = file !== "serve.js";
  const ask = (target, init) => send(port, target, init);
  const client = { runtime, isHandler, port, ask, open: () => open(port) };
  const title = `${runtime}, ${isHandler ? "fetch" : "serve"}`;
  test(`${title}: tokens, sessions and the CSRF guard`, () => checkSignIn(ask));
  test(`${title}: mount, etag and rateLimit`, () => checkMounted(client));
  test(`${title}: a wrapper's store reaches streams and errors`, () => checkContext(ask));
  for (const [name, check] of Object.entries(CASES)) test(`${title}: ${name}`, () => check(client));
}

test.run();
