// Runs the fetch handler on workerd, whose timers and streams belong to one request each.
import assert from "node:assert/strict";
import { gunzipSync, gzipSync } from "node:zlib";
import { build } from "esbuild";
import { test } from "uvu";
import { install } from "../install/consumer.mjs";
import { eventually, open, send } from "../support/http.mjs";
import { start } from "../support/process.mjs";
import { ROOT } from "../support/project.mjs";
import { checkContext, CONTEXT } from "./context.mjs";
import { checkSignIn, SIGN_IN } from "./sign-in.mjs";

const WORKERD = `@cloudflare/workerd-${process.platform}-${process.arch.replace("x64", "64")}`;

/** On the first date timers are numbers. On the second they are objects, as in Node. */
const DATES = ["2026-01-01", "2026-12-01"];

const WORKER = `
import { body, compression, or, path, reply, service, timeout } from "weft-http";
import { multipart } from "weft-http/multipart";
import { sse } from "weft-http/sse";
import { object, string } from "valibot";
import { signIn } from "sign-in";
import { context } from "context";

async function* events() {
  yield { data: "one" };
  await new Promise((resolve) => setTimeout(resolve, 5));
  yield { data: "two" };
}
async function* many() {
  for (let count = 0; count < 1000; count++) yield "a";
}
const api = or(
  signIn,
  context,
  path("json").and(body.json(object({ a: string() }))),
  path("text").and(body.text()).with(timeout(60_000)),
  path("echo").and(body.stream()).map((chunks) => reply.stream(chunks)),
  path("parts").and(multipart()).map(async (parts) => {
    for await (const part of parts) return part.value;
  }),
  path("late").map(() => new Promise(() => {})).with(timeout(10)),
  path("events").map(() => sse(events())),
  path("many").map(() => reply.stream(many())),
  path("cookies").map(() => reply().withCookie("a", "1").withCookie("b", "2")),
  path("long").map(() => "weft ".repeat(1000)).with(compression()),
);
export default { fetch: service(api, { limits: { bodyTimeout: 300 } }).fetch };
`;

const worker = (date) => `(name = "${date}", worker = (
  modules = [(name = "worker.js", esModule = embed "worker.js")],
  compatibilityDate = "${date}",
  compatibilityFlags = ["nodejs_compat"],
))`;
const socket = (date) => `(name = "${date}", address = "127.0.0.1:0", http = (), service = "${date}")`;
// The service named "internet" is what a worker's own fetch may reach: nothing.
const CONFIG = `using Workerd = import "/workerd/workerd.capnp";
const config :Workerd.Config = (
  services = [${DATES.map(worker)}, (name = "internet", network = (allow = []))],
  sockets = [${DATES.map(socket)}],
);`;

const { outputFiles } = await build({
  stdin: { contents: WORKER, resolveDir: ROOT },
  plugins: [
    {
      name: "sources",
      setup({ onResolve, onLoad }) {
        onResolve({ filter: /^(?:sign-in|context)$/ }, ({ path }) => ({ path, namespace: "text" }));
        onLoad({ filter: /./, namespace: "text" }, ({ path }) => ({
          contents: path === "context" ? CONTEXT : SIGN_IN,
          resolveDir: ROOT,
        }));
      },
    },
  ],
  bundle: true,
  format: "esm",
  platform: "node",
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom("/");',
  },
  write: false,
});
const project = await install([], [`${WORKERD}@1.20261211.1`], {
  "worker.js": outputFiles[0].text,
  "config.capnp": CONFIG,
});
const workerd = start(
  project.path(`node_modules/${WORKERD}/bin/workerd`),
  ["serve", "config.capnp", "--control-fd=1"],
  { cwd: project.dir },
);
test.after(workerd.stop);

const typed = (type, body) => ({ headers: { "content-type": type }, body });

for (const date of DATES) {
  const findPort = () => Number(new RegExp(`"${date}","port":(\\d+)`).exec(workerd.output())?.[1]);
  await eventually(() => findPort() || !workerd.running(), workerd.output);
  const port = findPort();
  assert.ok(port, workerd.output());
  const ask = (target, init) => send(port, target, init);

  test(`${date}: tokens, sessions and the CSRF guard`, () => checkSignIn(ask));

  test(`${date}: a wrapper's store reaches streams and errors`, () => checkContext(ask));

  test(`${date}: each reader gets the body of a POST`, async () => {
    assert.deepEqual((await ask("/json", typed("application/json", '{"a":"é"}'))).json, { a: "é" });
    assert.equal((await ask("/text", { body: ["a", "b"] })).text, "ab");
    assert.equal((await ask("/text", { method: "POST" })).text, "");
    assert.equal((await ask("/echo", { body: "a".repeat(200_000) })).text.length, 200_000);
    assert.equal(
      (await ask("/text", { headers: { "content-encoding": "gzip" }, body: gzipSync("hi") })).text,
      "hi",
    );
    const parts = '--b\r\nContent-Disposition: form-data; name="a"\r\n\r\none\r\n--b--\r\n';
    assert.equal((await ask("/parts", typed("multipart/form-data; boundary=b", parts))).text, "one");
    assert.equal((await ask("/text", { body: "a".repeat(2 ** 20 + 1) })).status, 413);
  });

  test(`${date}: stalled bodies time out, although the requests before them have ended`, async () => {
    assert.equal((await ask("/text", { body: "first" })).text, "first");
    const stall = async () => {
      const { write, until, socket } = await open(port);
      write("POST /text HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\nab");
      assert.match(await until(/\r\n\r\n/).finally(() => socket.destroy()), /^HTTP\/1.1 408/);
    };
    await Promise.all([stall(), stall()]);
  });

  test(`${date}: timeouts, streams, events and cookies`, async () => {
    assert.equal((await ask("/late")).status, 503);
    assert.equal((await ask("/events")).text, "data: one\n\ndata: two\n\n");
    assert.equal((await ask("/many")).text, "a".repeat(1000));
    assert.equal((await ask("/cookies")).headers["set-cookie"].length, 2);
  });

  test(`${date}: a compressed reply is encoded once`, async () => {
    const { headers, bytes } = await ask("/long", { headers: { "accept-encoding": "gzip" } });
    assert.equal(headers["content-encoding"], "gzip");
    assert.ok(gunzipSync(bytes).toString() === "weft ".repeat(1000));
  });
}

test.run();
