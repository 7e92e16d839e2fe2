import assert from "node:assert/strict";
import { mock } from "node:test";
import { test } from "uvu";
import { formatErrors, log, or, path, requestId, timeout } from "weft-http";
import { TRANSPORTS } from "../support/each-transport.mjs";
import { ask, withServer } from "../support/http.mjs";

const UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/;

const routes = or(
  path("id").and(requestId.value()),
  path("bug").map(() => assert.fail("bug")),
  path("slow").map(() => new Promise(() => {})),
).with(timeout(20));

for (const [name, withTransport] of Object.entries(TRANSPORTS)) {
  test(`${name}: every reply has its own id, which the log, onError and formatErrors see`, async () => {
    const [logged, reported, sent] = [[], [], []];
    const api = routes
      .with(requestId())
      .with(log(({ request }) => logged.push(request.id)))
      .with(formatErrors((_, request) => request.id));
    const onError = (_, request) => reported.push(request.id);
    const statuses = {
      "/id": 200,
      "/bug": 500,
      "/slow": 503,
      "/nowhere": 404,
      [`/${"x".repeat(9000)}`]: 414,
    };
    async function sendAll({ send }) {
      for (const [target, status] of Object.entries(statuses)) {
        const got = await send(target, { headers: { "x-request-id": "forged" } });
        assert.match(got.text, UUID);
        assert.deepEqual([got.status, got.headers["x-request-id"]], [status, got.text]);
        sent.push(got.text);
      }
    }
    await withTransport(api, sendAll, { onError });
    assert.equal(new Set(sent).size, 5);
    assert.deepEqual(logged, sent.slice(0, 4));
    assert.deepEqual(reported, [sent[1]]);
  });
}

test("a trusted id is used only if it is well-formed", () =>
  withServer(routes.with(requestId({ header: "X-Trace", trustIncoming: true })), async ({ send }) => {
    const idFor = async (id) => (await send("/id", { headers: { "x-trace": id } })).headers["x-trace"];
    assert.equal(await idFor("Root=1-67891233-abcdef"), "Root=1-67891233-abcdef");
    for (const id of ["", "a b", 'a"b', "<b>", "é", "x".repeat(129), ["a", "b"]])
      assert.match(await idFor(id), UUID);
  }));

test("the default log line and error report hold the id", async () => {
  const [out, err] = ["log", "error"].map((name) => mock.method(console, name, () => {}).mock);
  try {
    const api = routes.with(log()).with(requestId({ generate: () => "r-1" }));
    await withServer(api, ({ send }) => send("/bug"), { onError: undefined });
    assert.match(out.calls[0].arguments[0], / 500 .*ms r-1$/);
    assert.equal(err.calls[0].arguments[1], "GET /bug failed (r-1):");
  } finally {
    mock.restoreAll();
  }
});

test("mistakes are named", async () => {
  const malformed = await ask(routes.with(requestId({ generate: () => "a\nb" })), "/id");
  assert.match(malformed.text, UUID);
  assert.match(malformed.errors[0].message, /generate/);
  assert.match((await ask(routes, "/id")).errors[0].message, /with\(requestId\(\)\)/);
  assert.throws(() => requestId({ trust: true }), /trust/);
  assert.throws(() => requestId({ trustIncoming: "false" }), /true or false/);
  assert.throws(() => requestId({ header: "a b" }), /requestId/);
});

test.run();
