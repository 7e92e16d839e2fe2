import { test } from "uvu";
import * as assert from "uvu/assert";
import { any, reject, head, reply } from "weft-http";
import { ask } from "../support/http.mjs";

const sending = (answer, init) =>
  ask(
    any().map(() => answer),
    "/",
    init,
  );
const [TEXT, JSON_TYPE, BYTES] = [
  "text/plain; charset=utf-8",
  "application/json",
  "application/octet-stream",
];

for (const [name, answer, ...wanted] of [
  ["a string", "é", 200, TEXT, "2", "é"],
  ["an empty string", "", 200, TEXT, "0", ""],
  ["nothing", undefined, 204, undefined, undefined, ""],
  ["null", null, 200, JSON_TYPE, "4", "null"],
  ["zero", 0, 200, JSON_TYPE, "1", "0"],
  ["an object that looks like a reply", { status: 404 }, 200, JSON_TYPE, "14", '{"status":404}'],
  [
    "an instance of a class",
    new (class {
      a = 1;
    })(),
    200,
    JSON_TYPE,
    "7",
    '{"a":1}',
  ],
  ["a date", new Date(0), 200, JSON_TYPE, "26", '"1970-01-01T00:00:00.000Z"'],
  ["part of a buffer", Buffer.from("abcd").subarray(1, 3), 200, BYTES, "2", "bc"],
  ["an ArrayBuffer", Uint8Array.of(97).buffer, 200, BYTES, "1", "a"],
  ["a DataView", new DataView(Uint8Array.of(97, 98).buffer, 1), 200, BYTES, "1", "b"],
  ["reply()", reply(), 200, undefined, "0", ""],
  ["reply.json", reply.json("a", { status: 201 }), 201, JSON_TYPE, "3", '"a"'],
  ["reply.html", reply.html("<p>"), 200, "text/html; charset=utf-8", "3", "<p>"],
  [
    "reply.bytes",
    reply.bytes(Buffer.from("a"), { headers: { "Content-Type": "image/png" } }),
    200,
    "image/png",
    "1",
    "a",
  ],
  ["a wrong length", reply.text("abc", { headers: { "content-length": 1 } }), 200, TEXT, "3", "abc"],
  ["a body with 204", reply.text("a", { status: 204 }), 204, TEXT, undefined, ""],
  ["a body with 205", reply.text("a", { status: 205 }), 205, TEXT, "0", ""],
  ["a body with 304", reply.text("a").withStatus(304), 304, TEXT, undefined, ""],
]) {
  test(name, async () => {
    const { status, headers, text } = await sending(answer);
    assert.equal([status, headers["content-type"], headers["content-length"], text], wanted);
  });
}

test("what JSON would lose is a reported 500", async () => {
  for (const answer of [
    new Map([[1, 2]]),
    new Set([1]),
    new Error("secret"),
    () => {},
    Symbol(),
    { n: 1n },
  ]) {
    const { status, errors } = await sending(answer);
    assert.equal([status, errors.length], [500, 1]);
  }
});

test("headers replace, cookies add up, and the original stays as it was", async () => {
  const base = reply.text("a", { headers: new Headers({ "x-a": "1", "x-b": "1", "set-cookie": "a=1" }) });
  const { headers } = await sending(
    base.withHeaders({ "X-A": 2, "x-b": undefined }).withHeader("Set-Cookie", ["b=2", "c=3"]),
  );
  assert.equal(
    [headers["x-a"], headers["x-b"], headers["set-cookie"]],
    ["2", undefined, ["a=1", "b=2", "c=3"]],
  );
  assert.is(base.header("X-A"), "1");
});

test("a Latin-1 header has the same bytes with any body", async () => {
  for (const base of [reply(), reply.text("é"), reply.bytes(Buffer.of(1))]) {
    assert.is((await sending(base.withHeader("x-a", "é"))).headers["x-a"], "é");
  }
});

test("a HEAD route may state its own length", async () => {
  const api = head().map(() => reply({ headers: { "content-length": 42 } }));
  assert.is((await ask(api, "/", { method: "HEAD" })).headers["content-length"], "42");
});

test("a web Response keeps its status, headers and body", async () => {
  const init = {
    status: 201,
    headers: [
      ["set-cookie", "a=1"],
      ["set-cookie", "b=2"],
    ],
  };
  const { status, headers, json } = await sending(Response.json({ a: 1 }, init));
  assert.equal([status, headers["set-cookie"], json], [201, ["a=1", "b=2"], { a: 1 }]);
  assert.is((await sending(new Response(null, { status: 204 }))).status, 204);
});

test("a web Response that was already read is reported", async () => {
  const response = new Response("a");
  await response.text();
  assert.match((await sending(response)).errors[0].message, /already read/);
});

test("misuse throws where the reply is made", () => {
  assert.throws(() => reply.json({}, 201), /options such as/);
  assert.throws(() => reply.text(1), /expects a string/);
  assert.throws(() => reply.json(undefined), /Cannot send undefined/);
  assert.throws(() => reply().withHeader("a b", "1"), /a header name/);
  for (const status of [100, 600, "200"]) assert.throws(() => reply({ status }), /from 200 to 599/);
  for (const value of ["a\r\nb: c", "\0", "€"])
    assert.throws(() => reply().withHeader("a", value), /cannot hold/);
});

test("a rejection, a reply or a filter is never sent as JSON", async () => {
  for (const handler of [
    () => reply.json(reject(404)),
    () => reply.json(reject.custom({ secret: 1 })),
    () => ({ user: reject(403) }),
    () => [reply.text("a")],
    () => any(),
  ]) {
    const { status, errors } = await ask(any().map(handler));
    assert.equal([status, errors.length], [500, 1]);
  }
});

test("a Latin-1 header keeps its bytes where it is the only one", async () => {
  const api = any().map(() => reply.text("a", { headers: { "content-type": undefined, "x-a": "é" } }));
  assert.is((await ask(api)).headers["x-a"], "é");
});

test.run();
