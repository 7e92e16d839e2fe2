import assert from "node:assert/strict";
import compress from "compression";
import express from "express";
import helmet from "helmet";
import { test } from "uvu";
import { any, cors, or, reply, secureHeaders, timeout } from "weft-http";
import { at } from "../support/filters.mjs";
import { ask, withServer } from "../support/http.mjs";

const DEFAULTS = {
  "content-security-policy": "base-uri 'self'; frame-ancestors 'self'; object-src 'none'",
  "cross-origin-opener-policy": "same-origin",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "same-origin",
  "strict-transport-security": "max-age=31536000; includeSubDomains",
  "x-content-type-options": "nosniff",
  "x-frame-options": "SAMEORIGIN",
};
const added = ({ headers }) =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => /-(?:policy|options|security)$/.test(name)));

test("answers and every kind of error get the headers", async () => {
  const api = or(
    at("GET /").map(() => "ok"),
    at("GET /throws").map(() => assert.fail()),
    at("GET /slow").map(() => new Promise(() => {})),
  );
  const wrapped = api.with(timeout(1)).with(cors({ origins: ["https://a.example"] }));
  await withServer(wrapped.with(secureHeaders()), async ({ send }) => {
    for (const [status, target, init] of [
      [200, "/"],
      [403, "/", { headers: { origin: "https://b.example" } }],
      [404, "/other"],
      [405, "/", { method: "PUT" }],
      [500, "/throws"],
      [503, "/slow"],
    ]) {
      const answer = await send(target, init);
      assert.deepEqual([answer.status, added(answer)], [status, DEFAULTS]);
    }
  });
});

test("options replace, add and remove headers, and a reply's own header wins", async () => {
  const changes = { "content-security-policy": "default-src 'self'", "permissions-policy": "camera=()" };
  const api = any()
    .map(() => reply.text("", { headers: { "X-Frame-Options": "DENY" } }))
    .with(secureHeaders({ ...changes, "strict-transport-security": false, "referrer-policy": undefined }));
  const expected = { ...DEFAULTS, ...changes, "x-frame-options": "DENY" };
  delete expected["strict-transport-security"];
  assert.deepEqual(added(await ask(api, "/")), expected);
});

test("bad options are refused at start-up", () => {
  assert.throws(() => secureHeaders({ hsts: false }), /no option "hsts".*strict-transport-security/);
  assert.throws(() => secureHeaders({ "x-frame-options": true }), /x-frame-options as the header's value/);
  assert.throws(() => secureHeaders({ "referrer-policy": "a\nb" }), /cannot hold the character/);
});

test("Connect middleware in with is named, along with what to use", () => {
  const awaiting = async (req, res, next) => next();
  for (const middleware of [helmet(), compress(), express.json(), express.Router(), awaiting, () => helmet()])
    assert.throws(() => any().with(middleware), /Connect middleware.*secureHeaders.*cors.*Express/);
  assert.throws(() => any().with(() => 1), /a wrapper that returns a filter/);
  // eslint-disable-next-line no-unused-vars
  assert.ok(any().with((inner, second, third) => inner));
});

test.run();
