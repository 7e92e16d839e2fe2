import { test } from "uvu";
import * as assert from "uvu/assert";
import { PassThrough, Readable } from "node:stream";
import { any, header, reject, Rejection, reply, wrap } from "weft-http";
import { at, spy } from "../support/filters.mjs";
import { ask, eventually } from "../support/http.mjs";

const hello = at("GET /").map(() => "hello");
const stamp = (name) =>
  wrap.around(async (_, next) => {
    const result = await next();
    const earlier = result instanceof Rejection ? "rejected" : (result.header("x-trail") ?? "passed");
    return result.withHeader("x-trail", `${earlier} ${name}`);
  });

test("wrap is called once, and may add guards and change values", async () => {
  let calls = 0;
  const api = hello.with(
    wrap(
      (inner) => (
        calls++,
        header
          .exact("x", "1")
          .and(inner)
          .map((data) => ({ data }))
      ),
    ),
  );
  assert.equal((await ask(api, "/", { headers: { x: "1" } })).json, { data: "hello" });
  assert.is((await ask(api)).status, 400);
  assert.is(calls, 1);
  assert.throws(() => hello.with(() => 1), /a wrapper that returns a filter/);
});

test("the last wrapper is outermost", async () => {
  const { headers, text } = await ask(hello.with(stamp("inner")).with(stamp("outer")));
  assert.equal([text, headers["x-trail"]], ["hello", "passed inner outer"]);
});

test("around sees a wrong path or method, and hides no later alternative", async () => {
  const api = hello.with(stamp("a"));
  for (const [target, method, wanted] of [
    ["/b", "GET", 404],
    ["/", "PUT", 405],
  ]) {
    const { status, headers } = await ask(api, target, { method });
    assert.equal([status, headers["x-trail"]], [wanted, "rejected a"]);
  }
  assert.is((await ask(api.or(at("GET /b").map(() => "b")), "/b")).text, "b");
});

test("around sees a recovered answer", async () => {
  const { text, headers } = await ask(hello.recover(() => "lost").with(stamp("a")), "/b");
  assert.equal([text, headers["x-trail"]], ["lost", "passed a"]);
});

test("around is given the request", async () => {
  const echo = wrap.around((sent) => [sent.method, sent.path, sent.query, sent.header("X-A")]);
  const { json } = await ask(any().with(echo), "/a%20b?c=d", { headers: { "x-a": "1" } });
  assert.equal(json, ["GET", "/a%20b", "c=d", "1"]);
});

test("an answer in place of a guard lets no one through", async () => {
  for (const around of [() => "instead", (_, next) => next().then(() => "instead")]) {
    const after = spy();
    const api = spy(() => reject(401))
      .filter.with(wrap.around(around))
      .and(after.filter)
      .map(() => "secret");
    assert.equal([(await ask(api)).text, after.calls], ["instead", 0]);
  }
});

test("a caught throw is still final", async () => {
  const failing = any().map(() => JSON.parse("{"));
  const api = failing.with(wrap.around((_, next) => next().catch(() => reject(503)))).or(hello);
  const { status, errors } = await ask(api);
  assert.equal([status, errors], [503, []]);
});

test("a stream that the wrapper rejects is released", async () => {
  const source = new Readable({ read() {} });
  const refusing = wrap.around((_, next) => next().then(() => reject(403)));
  assert.is(
    (
      await ask(
        any()
          .map(() => reply.stream(source))
          .with(refusing),
      )
    ).status,
    403,
  );
  await eventually(() => source.destroyed);
});

for (const [name, around, message] of [
  ["calling next twice", (_, next) => next().then(next), /may be called once/],
  ["returning nothing", async (_, next) => void (await next()), /returned nothing/],
]) {
  test(`${name} is reported`, async () => {
    const { status, errors } = await ask(hello.with(wrap.around(around)));
    assert.is(status, 500);
    assert.match(errors[0].message, message);
  });
}

test("a stream that the wrapper replaces with text is released", async () => {
  const source = new PassThrough();
  await ask(
    any()
      .map(() => reply.stream(source))
      .with(wrap.around((_, next) => next().then(() => "other"))),
  );
  assert.ok(source.destroyed);
});

test("a throw that comes after the wrapper has answered still goes to onError", async () => {
  const failing = any().map(() => new Promise((_, fail) => setImmediate(fail, new Error("Late."))));
  const { text, errors } = await ask(failing.with(wrap.around((_, next) => (next(), "early"))));
  await eventually(() => errors.length > 0);
  assert.equal([text, errors.map(String)], ["early", ["Error: Late."]]);
});

test.run();
