import { test } from "uvu";
import * as assert from "uvu/assert";
import { Readable } from "node:stream";
import { and, any, body, header, method, path, query, redirect, Rejection, reply } from "weft-http";
import { request } from "weft-http/test";
import { anything, at } from "../support/filters.mjs";
import { ask } from "../support/http.mjs";

test("it starts as GET /, and each setter gives a new request", async () => {
  const seen = and(method(), path.full(), query.raw(), header.optional("x-a"));
  const base = request();
  const changed = base.method("put").path("/é b?c=%20").header("X-A", "1").header("x-a", "2");
  assert.equal(await changed.filter(seen), ["PUT", "/%C3%A9%20b", "c=%20", "2"]);
  assert.equal(await base.filter(seen), ["GET", "/", "", undefined]);
  assert.throws(() => base.path("a"), /starts with "\/"/);
});

test("body and json set their headers, and can be sent again", async () => {
  const seen = and(header.optional("content-type"), header("content-length"), body.json(anything));
  const posted = request().json("é");
  for (let count = 0; count < 2; count++)
    assert.equal(await posted.filter(seen), ["application/json", "4", "é"]);
  assert.equal(await request().body(Buffer.from("1")).filter(seen), [undefined, "1", 1]);
  const type = "application/merge-patch+json";
  assert.equal(await request().header("content-type", type).json(1).filter(seen), [type, "1", 1]);
});

test("matches says whether the filter passes or answers", async () => {
  const filters = [at("GET /"), at("GET /a"), at("PUT /"), at("PUT /").recover(() => "a")];
  assert.equal(await Promise.all(filters.map((filter) => request().matches(filter))), [
    true,
    false,
    false,
    true,
  ]);
});

test("filter gives one value bare, others as a tuple, or the rejection", async () => {
  assert.is(await request().filter(method()), "GET");
  assert.equal(await request().filter(any()), []);
  assert.instance(await request().filter(path("a")), Rejection);
  assert.match(
    await request()
      .filter(path("a").recover(() => "a"))
      .catch(String),
    /Use reply\(\)/,
  );
});

test("a throw comes out of matches and filter, and is a 500 from reply", async () => {
  const error = new Error("Broken.");
  const failing = any().map(() => Promise.reject(error));
  for (const run of [() => request().matches(failing), () => request().filter(failing)]) {
    assert.is(await run().catch((thrown) => thrown), error);
  }
  const heard = [];
  assert.is((await request().reply(failing, { onError: (thrown) => heard.push(thrown) })).status, 500);
  assert.equal(heard, [error]);
});

test("reply gives what a server sends", async () => {
  const answers = [
    () => "é",
    () => ({ a: 1 }),
    () => {},
    () => redirect("/a"),
    () => reply.stream(Readable.from(["a", "b"])),
  ];
  for (const api of [...answers.map((answer) => any().map(answer)), at("PUT /"), header("x-a")]) {
    for (const name of ["GET", "HEAD"]) {
      const real = await ask(api, "/", { method: name });
      const response = await request().method(name).reply(api);
      assert.equal([response.status, await response.text()], [real.status, real.text]);
      for (const field of ["content-type", "content-length", "location", "allow"]) {
        assert.is(response.headers.get(field) ?? undefined, real.headers[field], field);
      }
    }
  }
});

test("a header arrives as it would over a socket", async () => {
  assert.is(await request().header("x", " a ").filter(header("x")), "a");
  assert.is(await request().header("x", 1).filter(header("x")), "1");
});

test.run();
