// `webRequest` and `mount`. test/services/mount.test.mjs has real libraries.
import assert from "node:assert/strict";
import { once } from "node:events";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";
import express from "express";
import { test } from "uvu";
import { and, body, mount, path, reject, service, timeout, webRequest } from "weft-http";
import { openapi } from "weft-http/openapi";
import { at } from "../support/filters.mjs";
import { ask, eventually, open, send, withServer } from "../support/http.mjs";
import { certificates, withHttp2 } from "../support/transport.mjs";

async function describe(request) {
  const { method, url, headers } = request;
  const text = request.body && (await request.text());
  return Response.json({ method, url, text, headers: Object.fromEntries(headers) });
}
const echo = mount(describe);

test("the handler gets the method, the whole URL, the headers and the body", async () => {
  const headers = { host: "Example.com:8080", cookie: "a=1", "x-many": ["1", "2"] };
  const { json } = await ask(path("api").and(echo), "/api//a%2Fb?q=%20", { headers, body: ["a", "b"] });
  assert.deepEqual([json.method, json.text], ["POST", "ab"]);
  assert.equal(json.url, "http://example.com:8080/api//a%2Fb?q=%20");
  assert.deepEqual([json.headers.cookie, json.headers["x-many"]], ["a=1", "1, 2"]);
  assert.equal(
    (await ask(echo, "//b.example/", { headers })).json.url,
    "http://example.com:8080//b.example/",
  );
  assert.equal((await ask(echo, "/", { method: "DELETE" })).json.text, null);
  const fixed = mount(describe, { origin: "https://a.example" });
  assert.equal((await ask(fixed, "/a?b", { headers })).json.url, "https://a.example/a?b");
});

test("the URL is right over HTTP/2 with TLS, in a fetch handler and under Express", async () => {
  async function overHttp2({ ask, url }) {
    const { url: seen, text } = JSON.parse((await ask({ ":path": "/a?b" }, "c")).text);
    assert.deepEqual([seen, text], [`${url}/a?b`, "c"]);
  }
  await withHttp2(echo, overHttp2, { tls: certificates().tls });
  const request = new Request("https://a.example/a?b", { method: "PUT", body: "c" });
  const { url, text } = await (await service(echo).fetch(request)).json();
  assert.deepEqual([url, text], ["https://a.example/a?b", "c"]);

  const server = express().use("/app", service(echo).node).listen(0, "127.0.0.1");
  await once(server, "listening");
  try {
    for (const target of ["/app/a?b", "/app", "/app/"]) {
      const { json } = await send(server.address().port, target, { headers: { host: "a.example" } });
      assert.equal(json.url, `http://a.example${target}`);
    }
  } finally {
    server.close();
  }
});

test("a path that the URL would change is refused, so that it cannot skip a guard", async () => {
  await withServer(echo, async ({ send }) => {
    for (const target of ["/open/../admin", "/open/%2E%2e/admin", "/./admin", "/open\\..\\admin", "/admin#"])
      assert.equal((await send(target)).status, 400, target);
    for (const target of ["/.well-known/a", "/a..b/...", "/?a=/../"])
      assert.equal((await send(target)).status, 200, target);
    assert.equal((await send("*", { method: "OPTIONS" })).status >= 400, true);
    assert.equal((await send("/", { headers: { host: "1.2.3.999" } })).status, 400);
    assert.equal((await send("/", { method: "TRACE" })).status, 501);
  });
});

test("a compressed body arrives decoded, without the headers of its encoding", async () => {
  const { json } = await ask(echo, "/", { headers: { "content-encoding": "gzip" }, body: gzipSync("abc") });
  assert.equal(json.text, "abc");
  assert.deepEqual(
    [json.headers["content-encoding"], json.headers["content-length"]],
    [undefined, undefined],
  );
});

test("a body above the limit is a 413, whatever the handler makes of the failure", async () => {
  let calls = 0;
  const hiding = (request) => (calls++, describe(request).catch(() => new Response("", { status: 500 })));
  const wrapping = (request) => describe(request).catch(() => assert.fail());
  const limited = (filter) => body.limit(3).and(filter);
  assert.equal((await ask(limited(mount(hiding)), "/", { body: "abcd" })).status, 413);
  assert.equal(calls, 0);
  assert.equal((await ask(limited(mount(hiding)), "/", { body: "abc" })).status, 200);
  for (const filter of [mount(hiding), mount(wrapping), webRequest().map(describe)]) {
    const { status, errors } = await ask(limited(filter), "/", { body: ["ab", "cd"] });
    assert.deepEqual([status, errors], [413, []]);
  }
  assert.equal((await ask(limited(webRequest().map(describe)), "/", { body: "abcd" })).status, 413);
});

test("a request whose body is not read leaves it, and its limit, to later filters", async () => {
  const method = webRequest().map(async (request) => request.method);
  const api = and(body.limit(1), method, body.limit(9), body.text(), echo).map((...values) => values);
  const read = api.map(([, text, reply]) => reply.withHeader("x-text", text));
  const { json, headers } = await ask(read, "/", { body: "abc" });
  assert.deepEqual([headers["x-text"], json.text], ["abc", "abc"]);
  const declined = webRequest().andThen(() => reject());
  assert.equal((await ask(declined.or(body.text()), "/", { body: "abc" })).text, "abc");
});

test("bodies stream in both directions", async () => {
  await withServer(
    mount((request) => new Response(request.body)),
    async ({ port }) => {
      const { write, until, socket } = await open(port);
      write("POST / HTTP/1.1\r\nHost: a\r\nTransfer-Encoding: chunked\r\n\r\n5\r\nfirst\r\n");
      await until(/first/);
      write("6\r\nsecond\r\n0\r\n\r\n");
      await until(/second\r\n0\r\n/);
      socket.destroy();
    },
  );
});

test("the signal aborts when the client leaves, even after a collection, and on a timeout", async () => {
  setFlagsFromString("--expose-gc");
  let signal;
  const waiting = mount((request) => ((signal = request.signal), new Promise(() => {})));
  await withServer(waiting, async ({ port }) => {
    const { write, socket } = await open(port);
    write("GET / HTTP/1.1\r\nHost: a\r\n\r\n");
    await eventually(() => signal);
    runInNewContext("gc")();
    assert.equal(signal.aborted, false);
    socket.destroy();
    await eventually(() => signal.aborted);
  });
  assert.equal((await ask(waiting.with(timeout(1)), "/")).status, 503);
  assert.equal(signal.reason.name, "TimeoutError");
});

test("the handler's status and cookies are sent, and its 404 is final", async () => {
  const headers = ["a=1", "b=2"].map((cookie) => ["set-cookie", cookie]);
  const api = mount(() => new Response("none", { status: 404, headers })).or(at("GET /"));
  const answer = await ask(api, "/");
  assert.deepEqual([answer.status, answer.text, answer.headers["set-cookie"]], [404, "none", ["a=1", "b=2"]]);
});

test("a mount is not in the document", () => {
  const { paths } = openapi(at("GET /a").or(path("b").and(echo)), { title: "", version: "" });
  assert.deepEqual(Object.keys(paths), ["/a"]);
});

test("misuse is named", async () => {
  assert.throws(() => mount({ fetch() {} }), /such as app.fetch/);
  assert.throws(() => mount(describe, { prefix: "/a" }), /no option "prefix"/);
  for (const origin of ["a.example", "https://a.example/api", "ws://a.example", 1])
    assert.throws(() => webRequest({ origin }), /an origin/);
  const { status, errors } = await ask(mount(Object), "/");
  assert.equal(status, 500);
  assert.match(errors[0].message, /to return a Response, but got an instance of \w*Request/);
});

test.run();
