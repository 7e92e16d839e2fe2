// A deeply nested filter either works, or is refused with an error that names the cause.
import assert from "node:assert/strict";
import { test } from "uvu";
import { any, get, log, reject, serve, service, timeout, wrap } from "weft-http";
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

const REFUSAL = { name: "RangeError", message: /nested too deeply for the call stack/ };

async function answerOf(filter) {
  const response = await service(filter).fetch(new Request("http://localhost/r0"));
  return `${response.status} ${await response.text()}`;
}

for (const [name, [levels, step]] of Object.entries(STEPS)) {
  test(`${name} works 1,200 levels deep, and is refused where the stack ends`, async () => {
    assert.equal(await answerOf(nest(step, 1200 / levels)), "200 ok");
    assert.throws(() => service(nest(step, 20_000)), REFUSAL);
  });
}

test("a run of map and andThen calls each function once, in order, until one rejects", async () => {
  const counting = (inner, n) =>
    n % 100
      ? inner.map((last) => (last === n - 1 || n === 1 ? n : NaN))
      : inner.andThen(async (last) => last + 1);
  assert.equal(await answerOf(nest(counting, 3000)), "200 3000");
  const refusing = (inner, n) =>
    inner.andThen(n > 1500 ? assert.fail : n === 1500 ? () => reject(403) : same);
  assert.match(await answerOf(nest(refusing, 3000)), /^403 /);
});

test("a route that is too deep to plan reports that, and the others still answer", async () => {
  assert.equal(await answerOf(nest((inner) => get().and(inner), 1500)), "200 ok");
  const errors = [];
  const api = nest((inner) => inner.and(get()), 10_000).or(says(1));
  const ask = (path) =>
    request()
      .path(path)
      .reply(api, { onError: (error) => errors.push(error) });
  assert.deepEqual([(await ask("/r0")).status, (await ask("/r1")).status], [500, 200]);
  assert.equal(errors.length, 1);
  assert.match(errors[0].message, REFUSAL.message);
});

test("all that reads a filter refuses in the same words", async () => {
  const deep = nest(STEPS.doc[1], 20_000);
  for (const read of [describe, (api) => openapi(api, { title: "Deep", version: "1" })])
    assert.throws(() => read(deep), REFUSAL);
  assert.throws(() => deep.label(), REFUSAL);
  assert.throws(() => deep.optional(), REFUSAL);
  await assert.rejects(async () => serve(deep, { port: 0 }), REFUSAL);
  await assert.rejects(async () => request().reply(deep), REFUSAL);
  assert.equal(describe(nest(STEPS.map[1], 1500)).length, 1);
});

test.run();
