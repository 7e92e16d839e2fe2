import { test } from "uvu";
import * as assert from "uvu/assert";
import { and, any, get, header, int, or, path, reject } from "weft-http";
import { request } from "weft-http/test";
import { at, spy } from "../support/filters.mjs";

const value = (given) => any().map(() => given);
const refuse = (...args) => any().andThen(() => reject(...args));
const sent = request().header("x-n", "7").header("x-word", "seven");

for (const [name, filter, wanted] of [
  ["any extracts nothing", any(), []],
  [
    "and joins values in order",
    value(1)
      .and(any())
      .and(value(2).and(value(3))),
    [1, 2, 3],
  ],
  ["and() joins many", and(value(1), get(), value([2])), [1, [2]]],
  ["or drops the values of a rejected side", value(0).and(or(value(1).and(refuse()), value(2))), [0, 2]],
  ["map sees only its own values", value(1).and(and(value(2), value(3)).map((...all) => all)), [1, [2, 3]]],
  [
    "map awaits a promise",
    value(1)
      .map(async (n) => n + 1)
      .and(value(3)),
    [2, 3],
  ],
  ["map awaits any thenable", value({ then: (resolve) => resolve(4) }), 4],
  [
    "falsy results are values",
    and(...[undefined, null, false, 0, ""].map(value)),
    [undefined, null, false, 0, ""],
  ],
  [
    "andThen may reject later",
    any()
      .andThen(async () => reject())
      .or(value(2)),
    2,
  ],
  [
    "orElse substitutes a tuple",
    and(value(1), refuse(403)).orElse(async ({ status }) => [0, status]),
    [0, 403],
  ],
  [
    "orElse and recover leave a pass alone",
    value(1).orElse(assert.unreachable).recover(assert.unreachable),
    1,
  ],
  ["unify and boxed change nothing", or(refuse(), value(1)).unify().boxed(), 1],
  [
    "untupleOne spreads one level",
    value([1, [2]])
      .untupleOne()
      .and(value(3)),
    [1, [2], 3],
  ],
  ["untupleOne drops undefined", value(undefined).untupleOne(), []],
  ["optional keeps what is there", header("x-n", int).optional(), 7],
  ["optional fills every position", and(header("x-n"), header("x-no")).optional(), [undefined, undefined]],
  ["fallback takes an unmatched path", at("GET /a").fallback(value("page")), "page"],
  [
    "branch replays its values",
    value(1).branch(
      (p) => p.and(refuse()),
      (p) => and(p, value(2), p),
    ),
    [1, 2, 1],
  ],
  ["branches nest", value(1).branch((p) => value(2).branch((q) => and(q, p))), [2, 1]],
]) {
  test(name, async () => assert.equal(await sent.filter(filter), wanted));
}

for (const [name, filter, status] of [
  ["or() of nothing is not-found", or(), 404],
  ["a rejection from map rejects", any().map(() => reject(409)), 409],
  ["orElse may reject", refuse(400).orElse(() => reject(403)), 403],
  ["recover may reject", refuse(400).recover(async () => reject(403)), 403],
  ["optional does not forgive malformed input", header("x-word", int).optional(), 400],
  ["optional does not forgive a handler", refuse().optional(), 404],
  ["fallback hides no 400", at("GET /").and(header("x-no")).fallback(value(1)), 400],
  ["fallback hides no handler's 404", at("GET /").and(refuse()).fallback(value(1)), 404],
  ["fallback hides no 405", at("POST /").fallback(value(1)), 405],
]) {
  test(name, async () => assert.is((await sent.filter(filter)).status, status));
}

test("a recovered guard lets no one through", async () => {
  const after = spy();
  const response = await sent.reply(
    refuse(401)
      .recover(() => "log in")
      .and(after.filter)
      .map(() => "secret"),
  );
  assert.equal([await response.text(), after.calls], ["log in", 0]);
});

test("the prefix of branch runs once, even for an arm that ignores it", async () => {
  const prefix = spy();
  assert.is(
    await sent.filter(
      prefix.filter.branch(
        (p) => p.and(refuse()),
        () => value(1),
      ),
    ),
    1,
  );
  assert.is(prefix.calls, 1);
});

test("a filter is immutable, and can be awaited", async () => {
  const base = value(1);
  base.and(path("a")).map(() => 2);
  assert.is(await base, base);
  assert.is(await sent.filter(base), 1);
});

test("misuse is refused as the filter is built", () => {
  assert.throws(() => any().and(get), /and expects a filter \(call a function.*the function get/);
  assert.throws(() => or(any(), undefined), /or expects a filter, but got undefined/);
  assert.throws(() => any().branch(() => "a"), /An arm of branch expects a filter/);
  for (const member of ["map", "andThen", "orElse", "recover", "with"]) {
    assert.throws(() => any()[member]("a"), new RegExp(`${member} expects a function, but got "a"`));
  }
});

test.run();
