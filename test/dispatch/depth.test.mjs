// A deeply nested filter either works or is refused at start-up. It never overflows the stack.
import assert from "node:assert/strict";
import { test } from "uvu";
import { any, get, log, serve, service, timeout, wrap } from "weft-http";
import { describe, openapi } from "weft-http/openapi";
import { request } from "weft-http/test";
import { at } from "../support/filters.mjs";

const same = (value) => value;
const says = (n) => at(`GET /r${n}`).map(() => "ok");

/** How many levels one step adds, and the step. */
const STEPS = {
  map: [1, (inner) => inner.map(same)],
  andThen: [1, (inner) => inner.andThen(async (value) => value)],
  fallback: [1, (inner, n) => inner.fallback(says(n))],
  recover: [1, (inner) => inner.recover(same)],
  orElse: [1, (inner) => inner.orElse(same)],
  optional: [1, (inner) => inner.optional()],
  untupleOne: [2, (inner) => inner.map((value) => [value]).untupleOne()],
  doc: [1, (inner) => inner.doc({})],
  log: [1, (inner) => inner.with(log(() => {}))],
  timeout: [1, (inner) => inner.with(timeout(60_000))],
  "wrap.around": [1, (inner) => inner.with(wrap.around((_, next) => next()))],
  "& and | in turn": [2, (inner, n) => any().and(inner).or(says(n))],
  branch: [2, (inner) => inner.branch(same)],
};

function nest(step, count) {
  let filter = says(0);
  for (let n = 1; n <= count; n++) filter = step(filter, n);
  return filter;
}

const REFUSAL = { name: "TypeError", message: /nested more than 1100 levels deep/ };

async function answerOf(filter) {
  const response = await service(filter).fetch(new Request("http://localhost/r0"));
  return `${response.status} ${await response.text()}`;
}

for (const [name, [levels, step]] of Object.entries(STEPS)) {
  test(`${name} works up to the limit, and is refused beyond it`, async () => {
    assert.equal(await answerOf(nest(step, 1090 / levels)), "200 ok");
    for (const count of [1110 / levels, 20_000]) assert.throws(() => service(nest(step, count)), REFUSAL);
  });
}

test("the path and method filters of one route count as levels", async () => {
  const step = (inner) => get().and(inner);
  assert.equal(await answerOf(nest(step, 1090)), "200 ok");
  assert.throws(() => service(nest(step, 20_000)), REFUSAL);
});

test("all that reads a filter refuses in the same words", async () => {
  const deep = nest(STEPS.doc[1], 20_000);
  for (const read of [describe, (api) => openapi(api, { title: "Deep", version: "1" })])
    assert.throws(() => read(deep), REFUSAL);
  assert.throws(() => deep.label(), REFUSAL);
  assert.throws(() => deep.optional(), REFUSAL);
  await assert.rejects(async () => serve(deep, { port: 0 }), REFUSAL);
  await assert.rejects(async () => request().reply(deep), REFUSAL);
  assert.equal(describe(nest(STEPS.map[1], 1090)).length, 1);
});

test.run();
