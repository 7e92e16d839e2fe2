import assert from "node:assert/strict";
import { Readable } from "node:stream";
import { test } from "uvu";
import { redirect, reject, reply } from "weft-http";

const MAKERS = [
  reply,
  (init) => reply.json(1, init),
  (init) => reply.text("", init),
  (init) => reply.html("", init),
  (init) => reply.bytes(Buffer.of(1), init),
  (init) => reply.stream(Readable.from([]), init),
];

test("an unknown option is refused by name", () => {
  for (const make of MAKERS) {
    assert.throws(() => make({ stauts: 201 }), /has no option "stauts". Its options are status, headers/);
    assert.throws(() => make({ status: 201, "content-type": "a/b" }), /has no option "content-type"/);
    assert.throws(() => make(Object.assign(Object.create(null), { status: 201, header: {} })), /"header"/);
    for (const init of [null, 201, [], new Headers({ a: "1" })])
      assert.throws(() => make(init), /expects options such as/);
  }
  assert.throws(() => reply().withCookie("a", "1", { maxage: 1 }), /has no option "maxage"/);
  assert.throws(() => reply().withoutCookie("a", { paht: "/" }), /has no option "paht"/);
  assert.throws(() => redirect("/", { status: 301 }), /expects the status 301, .* but got an object/);
});

test("a ResponseInit, a Response and a rejection give their status and headers", () => {
  const init = { status: 409, statusText: "Taken", headers: { "x-a": "1" } };
  for (const make of MAKERS) {
    for (const given of [init, new Response(null, init), reject(409).withHeader("x-a", "1")]) {
      const made = make(given);
      assert.deepEqual([made.status, made.header("x-a")], [409, "1"]);
    }
  }
});

test.run();
