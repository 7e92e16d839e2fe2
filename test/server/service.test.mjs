import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { Duplex } from "node:stream";
import express from "express";
import { test } from "uvu";
import { addr, any, body, cors, ext, host, or, reject, reply, service, signal, wrap } from "weft-http";
import { dir } from "weft-http/fs";
import { ws } from "weft-http/ws";
import { at } from "../support/filters.mjs";
import { eventually, send } from "../support/http.mjs";
import { scratch, stalled, wsClient } from "../support/transport.mjs";

const user = ext.key("user");
const api = or(
  at("GET /").map(() => "root"),
  at("GET /me").and(ext.get(user)),
  at("GET /gone").andThen(() => reject()),
  at("GET /cookies").map(() =>
    reply.text("é", { headers: { "set-cookie": ["a=1", "b=2"], vary: "Accept" } }),
  ),
  at("POST /echo").and(body.text()),
  at("POST /stream")
    .and(body.stream())
    .map((chunks) => reply.stream(chunks)),
  at("POST /count")
    .and(body.stream())
    .map(async (chunks) => (await chunks.toArray()).length),
  at("GET /ws")
    .and(ws())
    .map(({ accept }) => accept(() => {})),
);

function collecting(filter, options) {
  const errors = [];
  return { ...service(filter, { onError: (error) => errors.push(error), ...options }), errors };
}

async function withHandler(handler, use) {
  const server = createServer(handler).listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  try {
    await use((target, init) => send(port, target, init), `http://127.0.0.1:${port}`);
  } finally {
    server.close().closeAllConnections();
  }
}

test("node serves by itself, and answers an unmatched path", () =>
  withHandler(service(api).node, async (send) => {
    assert.equal((await send("/echo", { body: "hi" })).text, "hi");
    assert.equal((await send("/other")).json.status, 404);
  }));

test("under a prefix in Express, only an unmatched path goes on to the next handler", () => {
  const app = express()
    .use("/api", service(api.with(cors({ origins: ["https://a.test"] }))).node)
    .use(express.text({ type: () => true }), (req, res) => res.send(`express ${req.url} ${req.body}`));
  return withHandler(app, async (send) => {
    assert.equal((await send("/api")).text, "root");
    assert.equal((await send("/api/echo?a", { body: "hi" })).text, "hi");
    assert.equal((await send("/api/other", { body: "hi" })).text, "express /api/other hi");
    assert.equal((await send("/api/gone")).json.status, 404);
    assert.equal((await send("/api/echo")).json.status, 405);
    const headers = { origin: "https://a.test", "access-control-request-method": "POST" };
    assert.equal((await send("/api/echo", { method: "OPTIONS", headers })).status, 204);
    assert.match((await send("/api/other", { method: "OPTIONS", headers })).text, /^express/);
  });
});

test("what middleware has set is kept: headers, cookies and ext values", () => {
  const app = express().use((req, res, next) => {
    user.set(req, "Ada");
    res.cookie("outer", "0").vary("Origin").type("html").set("x-outer", "1");
    req.pause();
    next();
  }, service(api).node);
  return withHandler(app, async (send) => {
    const { headers, text } = await send("/cookies");
    assert.deepEqual(headers["set-cookie"], ["outer=0; Path=/", "a=1", "b=2"]);
    assert.deepEqual([headers.vary, headers["x-outer"], text], ["Origin, Accept", "1", "é"]);
    assert.equal(headers["content-type"], "text/plain; charset=utf-8");
    assert.equal((await send("/me")).text, "Ada");
    assert.equal((await send("/echo", { body: "hi" })).text, "hi");
  });
});

test("a body that middleware has read is a clear error", () => {
  const { node, errors } = collecting(api);
  return withHandler(express().use(express.json(), node), async (send) => {
    const headers = { "content-type": "application/json" };
    assert.equal((await send("/echo", { headers, body: "[1]" })).status, 500);
    assert.equal((await send("/count", { headers, body: ["[", "]"] })).status, 500);
    assert.equal((await send("/echo", { headers, body: [""] })).status, 200);
    assert.equal((await send("/echo", { body: "not JSON" })).text, "not JSON");
    assert.equal(errors.length, 2);
    for (const error of errors) assert.match(error.message, /already read by earlier middleware.*Mount/);
  });
});

test("a WebSocket is refused, since the outer server holds the connection", () =>
  withHandler(service(api).node, (_, url) => assert.rejects(wsClient(`${url}/ws`), /501/)));

test("fetch answers as a server does", async () => {
  const { fetch, errors } = collecting(api);
  const ask = (path, init) => fetch(new Request(`http://a.test${path}`, init));
  assert.equal(await (await ask("/?a#b")).text(), "root");
  assert.equal(await (await ask("/#b")).text(), "root");
  assert.deepEqual((await ask("/cookies")).headers.getSetCookie(), ["a=1", "b=2"]);
  const head = await ask("/", { method: "HEAD" });
  assert.deepEqual([head.headers.get("content-length"), head.body], ["4", null]);
  assert.equal((await (await ask("/other")).json()).status, 404);
  for (const path of ["/echo", "/stream"]) {
    assert.equal(await (await ask(path, { method: "POST", body: "hi" })).text(), "hi");
    assert.equal(await (await ask(path, { method: "POST" })).text(), "");
  }
  assert.equal((await ask("/echo", { method: "POST", body: "x".repeat(2 ** 21) })).status, 413);
  const broken = new ReadableStream({ pull: (controller) => controller.error(new Error()) });
  assert.equal((await ask("/echo", { method: "POST", body: broken, duplex: "half" })).status, 400);
  assert.deepEqual(errors, []);
});

test("fetch routes by the target, also where a server joined it to a Host with a path", async () => {
  const { fetch } = service(any().with(wrap.around(({ path, query }) => `${path} ${query}`)));
  const cases = [
    ["a", "/x?q=/#f", "/x q=/"],
    ["a", "/x#f?q", "/x "],
    ...["a/admin", "a/admin?", "a/admin#", "a/b/c"].flatMap((host) => [
      [host, "/", "/ "],
      [host, "/x?q", "/x q"],
    ]),
  ];
  for (const [host, target, expected] of cases) {
    const response = await fetch(new Request(`http://${host}${target}`, { headers: { host } }));
    assert.equal(await response.text(), expected, host + target);
  }
});

test("on Bun and Deno, fetch checks the Host and the signal of a Request that an adapter made", () => {
  const script = `
    globalThis.Bun = { version: "2.0.0", semver: { order: () => 1 } };
    const { any, body, service, wrap } = require("weft-http");
    globalThis.Deno = {};
    const joined = new Request("http://a/admin?/x", { headers: { host: "a/admin?" } });
    const aborted = new Request("http://a/", { method: "POST", body: "a", signal: AbortSignal.abort() });
    Promise.all([
      service(any().with(wrap.around(({ path }) => path))).fetch(joined).then((response) => response.text()),
      service(body.text()).fetch(aborted).then(({ status }) => status),
    ]).then((results) => console.log(results.join()));`;
  const options = { cwd: new URL(".", import.meta.url), encoding: "utf8" };
  assert.equal(execFileSync(process.execPath, ["-e", script], options).trim(), "/x,400");
});

test("fetch passes over empty chunks, and cancels a body with a chunk that is not bytes", async () => {
  const streamed = body.stream().map(async (chunks) => (await chunks.toArray()).join(""));
  const { fetch } = service(or(body.limit(1).and(body.text()), streamed));
  const post = (source) =>
    fetch(new Request("http://a/", { method: "POST", body: new ReadableStream(source), duplex: "half" }));
  const chunks = ["", "", "", "", "ab", "", "", "c"].map((text) => Buffer.from(text));
  const response = await post({
    pull: (out) => (chunks.length > 0 ? out.enqueue(chunks.shift()) : out.close()),
  });
  assert.equal(await response.text(), "abc");

  let isCancelled = false;
  const { status } = await post({ pull: (out) => out.enqueue(1), cancel: () => void (isCancelled = true) });
  assert.deepEqual([status, isCancelled], [400, true]);
});

test("fetch sees ext values, the URL's host and a trusted proxy's word", async () => {
  const filter = ext
    .get(user)
    .and(host.optional())
    .and(addr.remote())
    .map((...values) => values);
  const request = new Request("https://a.test/", { headers: { "x-forwarded-for": "192.0.2.1" } });
  user.set(request, "Ada");
  assert.deepEqual(await (await service(filter).fetch(request)).json(), ["Ada", "a.test", null]);
  const proxied = await service(filter, { proxy: { trust: 1 } }).fetch(request);
  assert.deepEqual((await proxied.json())[2], { address: "192.0.2.1" });
});

test("fetch reports a body that was already read, and a stream that fails", async () => {
  async function* failing() {
    yield "a";
    throw new Error("Broken.");
  }
  const { fetch, errors } = collecting(api.or(any().map(() => reply.stream(failing()))));
  const request = new Request("http://a.test/echo", { method: "POST", body: "hi" });
  await request.text();
  assert.equal((await fetch(request)).status, 500);
  await assert.rejects((await fetch(new Request("http://a.test/fail"))).text(), /Broken/);
  assert.match(errors.join(), /already read.*Broken/);
});

test("a fetch client leaves by aborting or by cancelling", async () => {
  for (const leave of [(controller) => controller.abort(), (_, reader) => reader.cancel()]) {
    const [controller, producer] = [new AbortController(), stalled("a")];
    let left;
    const { fetch, errors } = collecting(signal().map((given) => ((left = given), reply.stream(producer))));
    const reader = (
      await fetch(new Request("http://a.test/", { signal: controller.signal }))
    ).body.getReader();
    await reader.read();
    await leave(controller, reader);
    await eventually(() => producer.stopped && left.aborted);
    assert.deepEqual(errors, []);
  }
});

test("misuse", async () => {
  assert.throws(() => service(() => {}), /service expects a filter/);
  assert.throws(() => service(api, { port: 1 }), /Its options are proxy, onError/);
  await assert.rejects(service(api).fetch("http://a.test/"), /expects a Request/);
});

test("aborting a fetch request ends the wait for its body", async () => {
  for (const early of [true, false]) {
    const leaving = new AbortController();
    const init = { method: "POST", duplex: "half", body: new ReadableStream(), signal: leaving.signal };
    if (early) leaving.abort();
    const pending = service(body.text()).fetch(new Request("http://localhost/", init));
    leaving.abort();
    assert.match((await (await pending).json()).detail, /closed before the body was complete/);
  }
});

test("a directory mounted in Express adds the slash to its mount path", async () => {
  const root = scratch("mounted");
  mkdirSync(root);
  writeFileSync(`${root}/index.html`, "home");
  const { node } = service(dir(root));
  const server = express().use("/app", node).use(node).listen(0, "127.0.0.1");
  await once(server, "listening");
  try {
    const { port } = server.address();
    const { status, headers } = await send(port, "/app?a=1");
    assert.deepEqual([status, headers.location], [301, "./app/?a=1"]);
    for (const target of ["/app/", "/"]) assert.equal((await send(port, target)).text, "home");
  } finally {
    server.close();
  }
});

test("a fetch request lacks a header whose name is impossible", async () => {
  const api = any().with(wrap.around((request) => String(request.header("no such name"))));
  assert.equal(await (await service(api).fetch(new Request("http://localhost/"))).text(), "undefined");
});

test("node writes a last reply to a stream that only stands in for a socket", async () => {
  const { node, errors } = collecting(api);
  let received = "";
  const connection = new Duplex({
    read() {},
    write(chunk, _, done) {
      received += chunk;
      done();
    },
  });
  createServer(node).emit("connection", connection);
  connection.push("GET / HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n");
  await eventually(() => connection.writableEnded || connection.destroyed);
  assert.deepEqual(errors, []);
  assert.match(received, /^HTTP\/1.1 200 .*root$/s);
});

test.run();
