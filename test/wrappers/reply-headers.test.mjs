import assert from "node:assert/strict";
import { test } from "uvu";
import { any, compression, cors, header, path, reply, replyHeaders, wrap } from "weft-http";
import { ask } from "../support/http.mjs";

const own = any().map(() => reply.text("hi", { headers: { "x-a": "own", "x-gone": "1" } }));
const setting = (value) => replyHeaders({ "X-A": value });
const valueOf = async (filter) => (await ask(filter)).headers["x-a"];

test("headers replace or remove, and the last wrapper is the outermost", async () => {
  assert.equal(await valueOf(own.with(setting("inner")).with(setting(["b", "c"]))), "b, c");
  assert.equal((await ask(own.with(replyHeaders({ "x-gone": undefined })))).headers["x-gone"], undefined);
});

test("defaults fill only what is missing", async () => {
  const { headers } = await ask(own.with(replyHeaders.defaults({ "x-a": "default", "x-b": "default" })));
  assert.deepEqual([headers["x-a"], headers["x-b"]], ["own", "default"]);
});

test("they apply to answers, not to default errors or another alternative", async () => {
  const failing = header("x-missing");
  assert.equal(await valueOf(failing.with(setting("a"))), undefined);
  assert.equal(await valueOf(any().with(setting("a")).and(failing).or(any())), undefined);
  assert.equal(await valueOf(failing.recover(() => "sorry").with(setting("a"))), "a");
});

test("a user's wrapper sees those set inside it, and may change them", async () => {
  const doubled = wrap.around(async (_, next) => {
    const answer = await next();
    return answer.withHeader("x-a", answer.header("x-a").repeat(2));
  });
  assert.equal(await valueOf(own.with(setting("ab")).with(doubled)), "abab");
});

test("a header that cannot be sent is refused at start-up", () => {
  assert.throws(() => setting("a\nb"), /cannot hold the character/);
  assert.throws(() => replyHeaders("x-a"), /an object of headers/);
});

test("always reaches default errors too", async () => {
  for (const inner of [own, header("x-missing"), path("other"), any().map(() => JSON.parse("{"))]) {
    assert.equal(await valueOf(inner.with(replyHeaders.always({ "x-a": "a" }))), "a");
  }
});

const ordersOf = (items) =>
  items.length < 2
    ? [items]
    : items.flatMap((item, at) => ordersOf(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));
const varying = (vary) => any().map(() => reply.text("hi", { headers: { vary } }));

test("Vary and Set-Cookie add up in every order of wrappers", async () => {
  const headers = { origin: "https://app.example", "accept-encoding": "gzip" };
  const around = wrap.around((_, next) => next());
  for (const set of [replyHeaders, replyHeaders.always]) {
    const wrappers = [
      compression({ threshold: 0 }),
      cors(),
      set({ Vary: "Cookie", "set-cookie": "b=2" }),
      around,
    ];
    for (const order of ordersOf(wrappers)) {
      const inner = varying("Accept").map((answer) => answer.withHeader("set-cookie", "a=1"));
      const sent = (
        await ask(
          order.reduce((filter, each) => filter.with(each), inner),
          "/",
          { headers },
        )
      ).headers;
      assert.deepEqual(sent.vary.split(", ").sort(), ["Accept", "Accept-Encoding", "Cookie", "Origin"]);
      assert.deepEqual([sent["set-cookie"], sent["content-encoding"]], [["a=1", "b=2"], "gzip"]);
    }
  }
});

test("a default Vary yields to the answer's own, but not to another wrapper's", async () => {
  for (const order of ordersOf([compression(), cors(), replyHeaders.defaults({ vary: "Cookie" })])) {
    for (const [vary, expected] of [
      [undefined, ["Accept-Encoding", "Cookie", "Origin"]],
      ["Accept", ["Accept", "Accept-Encoding", "Origin"]],
    ]) {
      const { headers } = await ask(order.reduce((filter, each) => filter.with(each), varying(vary)));
      assert.deepEqual(headers.vary.split(", ").sort(), expected);
    }
  }
});

test("Vary lists a name once, * covers all, and undefined removes it", async () => {
  for (const [before, vary, expected] of [
    ["Accept", ["accept", "Cookie, X-A"], "Accept, Cookie, X-A"],
    ["Accept", "*", "*"],
    ["*", "Cookie", "*"],
    ["Accept", undefined, undefined],
  ]) {
    assert.equal((await ask(varying(before).with(replyHeaders({ vary })))).headers.vary, expected);
  }
});

test("always keeps the Vary of a preflight", async () => {
  const api = own.with(cors()).with(replyHeaders.always({ vary: "Cookie" }));
  const headers = { origin: "https://app.example", "access-control-request-method": "PUT" };
  assert.equal(
    (await ask(api, "/", { method: "OPTIONS", headers })).headers.vary,
    "Access-Control-Request-Method, Access-Control-Request-Headers, Origin, Cookie",
  );
});

test.run();
