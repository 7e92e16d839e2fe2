// Serving beside other code: instrumentation, Express and serverless adapters.
import assert from "node:assert/strict";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import express from "express";
import serverless from "serverless-http";
import { test } from "uvu";
import { z } from "zod";
import { any, body, get, header, or, path, post, reject, reply, service } from "weft-http";
import { dir, file } from "weft-http/fs";
import { multipart } from "weft-http/multipart";
import { at } from "../support/filters.mjs";
import { send, withServer } from "../support/http.mjs";
import { scratch } from "../support/transport.mjs";

async function withExpress(app, use) {
  const server = app.listen(0, "127.0.0.1");
  await once(server, "listening");
  try {
    await use((target, init) => send(server.address().port, target, init));
  } finally {
    server.close().closeAllConnections();
  }
}

const repeating = any().map(() =>
  reply.text("hi", { headers: { "set-cookie": ["a=1", "b=2"], link: ["<a>", "<b>"], vary: "Accept" } }),
);

test("repeated headers are all sent after instrumentation has set a header", async () => {
  for (const [preset, cookies, vary] of [
    [{ "x-trace": "1" }, ["a=1", "b=2"], "Accept"],
    [
      { "x-trace": "1", "Set-Cookie": "t=0", Vary: "Origin", link: "<x>" },
      ["t=0", "a=1", "b=2"],
      "Origin, Accept",
    ],
  ]) {
    const instrument = ({ response }) =>
      Object.entries(preset).forEach((pair) => response.setHeader(...pair));
    subscribe("http.server.request.start", instrument);
    const { headers } = await withServer(repeating, ({ send }) => send("/")).finally(() =>
      unsubscribe("http.server.request.start", instrument),
    );
    assert.deepEqual(
      [headers["x-trace"], headers["set-cookie"], headers.link, headers.vary],
      ["1", cookies, "<a>, <b>", vary],
    );
  }
});

test("cookies add to an array that middleware shares between responses, without changing it", () => {
  const shared = ["outer=0"];
  const app = express().use((_, res, next) => (res.setHeader("set-cookie", shared), next()));
  return withExpress(app.use(service(repeating).node), async (send) => {
    assert.deepEqual((await send("/")).headers["set-cookie"], ["outer=0", "a=1", "b=2"]);
    assert.deepEqual(shared, ["outer=0"]);
  });
});

test("a method that only a dir refuses goes on to Express, and a route's 405 is answered", () => {
  const root = scratch("static");
  mkdirSync(root);
  writeFileSync(`${root}/index.html`, "home");
  const page = get().and(file(`${root}/index.html`));
  const routes = or(
    at("GET /items").map(() => "items"),
    path("wiki").and(get()).and(path.tail()).map(String),
    path("hook").and(post()),
    at("POST /locked").andThen(() => reject(405)),
  );
  const app = express()
    .use("/mixed", service(routes.or(dir(root))).node)
    .use("/after", service(routes.fallback(dir(root))).node)
    .use("/spa", service(path("app").and(dir(root).fallback(page))).node)
    .use("/page", service(page).node)
    .use(service(dir(root)).node)
    .use(express.text({ type: () => true }), (req, res) => res.send(`express ${req.body}`));
  return withExpress(app, async (send) => {
    for (const target of ["/login", "/index.html", "/mixed/login", "/after/login", "/spa/app/login"]) {
      for (const method of ["POST", "PUT"])
        assert.equal((await send(target, { method, body: "hi" })).text, "express hi", `${method} ${target}`);
    }
    for (const [method, target, allow] of [
      ["POST", "/mixed/items", "GET, HEAD"],
      ["POST", "/after/items", "GET, HEAD"],
      ["POST", "/mixed/wiki/a", "GET, HEAD"],
      ["PUT", "/mixed/hook", "GET, HEAD, POST"],
      ["POST", "/page", "GET, HEAD"],
    ]) {
      const { status, headers } = await send(target, { method });
      assert.deepEqual([target, status, headers.allow], [target, 405, allow]);
    }
    assert.equal((await send("/mixed/locked", { method: "POST" })).status, 405);
    assert.equal((await send("/")).text, "home");
  });
});

const errors = [];
const { node, fetch } = service(
  or(
    at("POST /json").and(body.json(z.object({ a: z.string() }))),
    at("POST /text").and(body.text()),
    at("POST /stream")
      .and(body.stream())
      .map((chunks) => reply.stream(chunks)),
    at("POST /parts")
      .and(multipart())
      .map(async (parts) => {
        for await (const part of parts) return part.value;
      }),
    at("POST /header").and(header("x-value")),
    at("POST /cookies").and(repeating),
  ),
  { onError: (error) => errors.push(error), limits: { bodySize: 100 } },
);

function invoke(app, rawPath, content, headers = {}, options = {}) {
  const requestContext = { http: { method: "POST", sourceIp: "192.0.2.1" } };
  const event = { version: "2.0", rawPath, rawQueryString: "", headers, body: content, requestContext };
  return serverless(app, options)(event, {});
}

test("serverless-http: a body is read whether its length is a string, a number or absent", async () => {
  const parts = '--b\r\nContent-Disposition: form-data; name="a"\r\n\r\none\r\n--b--\r\n';
  for (const app of [node, express().use(node)]) {
    for (const convert of [String, Number, () => undefined, () => null]) {
      const request = ({ headers }) => void (headers["content-length"] = convert(headers["content-length"]));
      for (const [target, type, content, expected] of [
        ["/json", "application/json", '{"a":"é"}', '{"a":"é"}'],
        ["/text", "text/plain", "hi", "hi"],
        ["/text", "text/plain", "", ""],
        ["/stream", "text/plain", "hi", "hi"],
        ["/parts", "multipart/form-data; boundary=b", parts, "one"],
      ]) {
        const answer = await invoke(app, target, content, { "content-type": type }, { request });
        assert.deepEqual([answer.statusCode, answer.body], [200, expected]);
      }
      assert.equal((await invoke(app, "/text", "a".repeat(101), {}, { request })).statusCode, 413);
    }
  }
});

test("serverless-http: header values that are not strings, and several cookies", async () => {
  for (const value of [5, true, ["a"], Buffer.from("b")])
    assert.equal((await invoke(node, "/header", "", { "x-value": value })).body, String(value));
  assert.equal((await invoke(node, "/header", "", { "x-value": null })).statusCode, 400);
  assert.deepEqual((await invoke(node, "/cookies", "")).cookies, ["a=1", "b=2"]);
});

test("a body that the host has consumed or dropped is an error, and never empty", async () => {
  const json = { "content-type": "application/json" };
  assert.equal((await invoke(express().use(express.json(), node), "/text", "[1]", json)).statusCode, 500);
  assert.match(errors.pop().message, /already read/);

  const headers = { "content-length": "3" };
  assert.match((await invoke(node, "/text", "", headers)).body, /"status":400.*passed none on/);
  const response = await fetch(new Request("http://a.test/text", { method: "POST", headers }));
  assert.match(await response.text(), /"status":400.*passed none on/);
  const chunked = new Request("http://a.test/", { headers: { "transfer-encoding": "chunked" } });
  assert.match(await (await service(body.text()).fetch(chunked)).text(), /"status":400.*passed none on/);
});

test("a body is read although middleware has removed the header that announced it", () => {
  const app = express().use(({ headers }, _, next) => {
    delete headers["content-length"];
    delete headers["transfer-encoding"];
    next();
  }, node);
  return withExpress(app, async (send) => {
    for (const body of ["hi", ["h", "i"]]) assert.equal((await send("/text", { body })).text, "hi");
  });
});

test.run();
