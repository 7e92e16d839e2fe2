// Runs one table of cases against `serve` on Node, Bun and Deno, and against the fetch handler on the last two.
// Two more tables try the options, the shutdown and the WebSockets of `serve` on all three.
import assert from "node:assert/strict";
import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { install } from "../install/consumer.mjs";
import { open, send } from "../support/http.mjs";
import { installedProject } from "../support/installed.mjs";
import { launch, start } from "../support/process.mjs";
import { ROOT } from "../support/project.mjs";
import { CASES, FILES } from "./cases.mjs";
import { checkContext, CONTEXT } from "./context.mjs";
import { checkMounted, MOUNTED } from "./mounted.mjs";
import { SERVE_CASES } from "./serve-cases.mjs";
import { serversOf } from "./servers.mjs";
import { checkSignIn, SIGN_IN } from "./sign-in.mjs";
import { SOCKET_CASES } from "./socket-cases.mjs";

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
/** Prints the version of HTTP that a request reports, which only node:http knows. */
const WHICH = `
const api = route("GET /").with(wrap.around(({ httpVersion }) => reply.text(httpVersion ?? "native")));
serve(api, { port: 0 }).then(async ({ url, close }) => {
  console.log(await (await fetch(url)).text());
  await close();
});`;
const project = installedProject({
  ...FILES,
  "src/api.ts": readFileSync(join(import.meta.dirname, "fixtures/api.ts"), "utf8"),
  "context.js": CONTEXT,
  "mounted.js": MOUNTED,
  "sign-in.js": SIGN_IN,
  "servers.js": readFileSync(join(import.meta.dirname, "fixtures/servers.mjs"), "utf8"),
  "which.js": `import { reply, route, serve, wrap } from "weft-http"; ${WHICH}`,
  "which.cjs": `const { reply, route, serve, wrap } = require("weft-http"); ${WHICH}`,
  "serve.js": `${PRELUDE} announce(await serve(api, { ...options, port: 0 }));`,
  "bun.js": `${PRELUDE} announce(${serveCall("Bun")});`,
  "deno.js": `${PRELUDE} ${serveCall("Deno", "onListen: announce, ")};`,
});
for (const name of ["jose", "rate-limiter-flexible", "valibot"])
  symlinkSync(join(ROOT, "node_modules", name), project.path(`node_modules/${name}`), "junction");
symlinkSync(project.path("package.json"), project.path("public/outside.json"));
const [binaries] = await Promise.all([installing, project.build()]);

const COMMANDS = {
  Node: [process.execPath],
  Bun: [binaries.path(`node_modules/${BUN}/bin/bun`), "--no-install"],
  Deno: [binaries.path(`node_modules/${DENO}/deno`), "run", "--allow-net", "--allow-read", "--allow-env"],
};

/** Neither runtime is to call home, or to write outside of the project. */
const env = {
  DO_NOT_TRACK: "1",
  BUN_RUNTIME_TRANSPILER_CACHE_PATH: "0",
  DENO_NO_UPDATE_CHECK: "1",
  DENO_DIR: project.path(".deno"),
};

// Each server process adds a listener for "exit".
process.setMaxListeners(20);

/** The arguments for `start` or `launch`. */
function on(runtime, ...rest) {
  const [command, ...args] = COMMANDS[runtime];
  return [command, [...args, ...rest], { cwd: project.dir, env }];
}

for (const [runtime, file] of [
  ["Node", "serve.js"],
  ["Bun", "serve.js"],
  ["Bun", "bun.js"],
  ["Deno", "serve.js"],
  ["Deno", "deno.js"],
]) {
  const { port, stop } = await launch(...on(runtime, file));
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

for (const runtime of ["Node", "Bun", "Deno"]) {
  // Deno needs this for a Unix socket.
  const permissions = runtime === "Deno" ? ["--allow-write"] : [];
  const { port, stop } = await launch(...on(runtime, ...permissions, "servers.js"));
  test.after(stop);
  const client = { runtime, serve: serversOf(port) };
  for (const [name, check] of Object.entries({ ...SERVE_CASES, ...SOCKET_CASES }))
    test(`${runtime}, serve: ${name}`, () => check(client));
}

async function outputOf(...command) {
  const { closed, output } = start(...on(...command));
  await closed;
  return output();
}

test("import, require and bun build give the runtime's own server, and close lets the process end", async () => {
  await outputOf("Bun", "build", "--target=bun", "--outfile=which-bundle.js", "which.js");
  for (const [runtime, file] of [
    ["Bun", "which.js"],
    ["Bun", "which.cjs"],
    ["Bun", "which-bundle.js"],
    ["Deno", "which.js"],
    ["Deno", "which.cjs"],
  ])
    assert.equal(await outputOf(runtime, file), "native\n", `${runtime} ${file}`);
});

test.run();
