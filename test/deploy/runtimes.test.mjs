// Runs one table of cases against `serve` on Node, and against the fetch handler on Bun and on Deno.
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
const installing = install([], [`${BUN}@1.4.4`, `${DENO}@2.9.6`], {});

const guide = readFileSync(join(ROOT, "docs/guides/runtimes.md"), "utf8");
/** The guide's call of `Bun.serve` or `Deno.serve`, on a free loopback port. */
const serveCall = (runtime, options = "") =>
  new RegExp(`^${runtime}\\.serve\\(.*port: 3030.*\\)`, "m")
    .exec(guide)[0]
    .replace("port: 3030", `${options}hostname: "127.0.0.1", port: 0`);

const PRELUDE = `
import { serve, service } from "weft-http";
import { api as cases, options } from "./dist/api.js";
import { signIn } from "./sign-in.js";
import { mounted } from "./mounted.js";
import { context } from "./context.js";
const api = signIn.or(mounted).or(cases).or(context);
const { fetch } = service(api, options);
const announce = ({ port }) => console.log("Listening on http://127.0.0.1:" + port);
`;
const project = installedProject({
  ...FILES,
  "src/api.ts": readFileSync(join(import.meta.dirname, "fixtures/api.ts"), "utf8"),
  "context.js": CONTEXT,
  "mounted.js": MOUNTED,
  "sign-in.js": SIGN_IN,
  "node.js": `${PRELUDE} announce(await serve(api, { ...options, port: 0 }));`,
  "bun.js": `${PRELUDE} announce(${serveCall("Bun")});`,
  "deno.js": `${PRELUDE} ${serveCall("Deno", "onListen: announce, ")};`,
});
for (const name of ["jose", "rate-limiter-flexible", "valibot"])
  symlinkSync(join(ROOT, "node_modules", name), project.path(`node_modules/${name}`), "junction");
const [binaries] = await Promise.all([installing, project.build()]);

const COMMANDS = {
  Node: [process.execPath, "node.js"],
  Bun: [binaries.path(`node_modules/${BUN}/bin/bun`), "--no-install", "bun.js"],
  Deno: [
    binaries.path(`node_modules/${DENO}/deno`),
    "run",
    "--allow-net=127.0.0.1",
    "--allow-read",
    "--allow-env",
    "deno.js",
  ],
};

/** Neither runtime is to call home, or to write outside of the project. */
const env = {
  DO_NOT_TRACK: "1",
  BUN_RUNTIME_TRANSPILER_CACHE_PATH: "0",
  DENO_NO_UPDATE_CHECK: "1",
  DENO_DIR: project.path(".deno"),
};

for (const [runtime, [command, ...args]] of Object.entries(COMMANDS)) {
  const { port, stop } = await launch(command, args, { cwd: project.dir, env });
  test.after(stop);
  const client = { runtime, port, ask: (target, init) => send(port, target, init), open: () => open(port) };
  test(`${runtime}: tokens, sessions and the CSRF guard`, () => checkSignIn(client.ask));
  test(`${runtime}: mount, etag and rateLimit`, () => checkMounted(client));
  test(`${runtime}: a wrapper's store reaches streams and errors`, () => checkContext(client.ask));
  for (const [name, check] of Object.entries(CASES)) test(`${runtime}: ${name}`, () => check(client));
}

test.run();
