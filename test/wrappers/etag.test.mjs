import assert from "node:assert/strict";
import { test } from "uvu";
import { any, compression, etag, or, path, reject, reply } from "weft-http";
import { openapi } from "weft-http/openapi";
import { at } from "../support/filters.mjs";
import { ask, eventually } from "../support/http.mjs";
import { stalled } from "../support/transport.mjs";

const tagged = (answer) => any().map(answer).with(etag());
const unless = (tag, init) => ({ ...init, headers: { "if-none-match": tag, ...init?.headers } });

test("the tag follows the content, and a match is a 304 with the cache headers only", async () => {
  const headers = { "cache-control": "no-cache", vary: "Cookie", "set-cookie": "a=1" };
  const api = path.tail().map((name) => reply.json({ name }, { headers }));
  const send = (...request) => ask(api.with(etag()), ...request);
  const { etag: tag } = (await send("/a")).headers;
  assert.match(tag, /^"[\w-]{22}"$/);
  assert.equal((await send("/a", { method: "HEAD" })).headers.etag, tag);
  assert.equal((await send("/b", unless(tag))).status, 200);
  for (const method of ["GET", "HEAD"]) {
    const { status, text, headers: sent } = await send("/a", unless(tag, { method }));
    assert.deepEqual([status, text, sent.etag], [304, "", tag]);
    assert.deepEqual([sent["cache-control"], sent.vary, sent["set-cookie"]], ["no-cache", "Cookie", ["a=1"]]);
    assert.deepEqual([sent["content-type"], sent["content-length"]], [undefined, undefined]);
  }
});

test("a handler's own tag is kept, and compared weakly", async () => {
  for (const [own, sent, status] of [
    ['"v1"', '"v1"', 304],
    ['"v1"', 'W/"v1"', 304],
    ['W/"v1"', '"v1"', 304],
    ['"a,b"', '"x", W/"a,b"', 304],
    ['"v1"', "*", 304],
    ["v1", "v1", 304],
    ['"v1"', '"v10", "v"', 200],
    ['"v1"', "", 200],
  ]) {
    const api = tagged(() => reply.text("a", { headers: { etag: own } }));
    const answer = await ask(api, "/", unless(sent));
    assert.deepEqual([answer.status, answer.headers.etag], [status, own], `${own} and ${sent}`);
  }
});

test("a stream with its own tag is stopped for a 304", async () => {
  const producer = stalled("a");
  const api = tagged(() => reply.stream(producer, { headers: { etag: '"v1"' } }));
  assert.equal((await ask(api, "/", unless('"v1"'))).status, 304);
  await eventually(() => producer.stopped);
});

test("writes, other statuses, errors, streams and no-store replies get no tag", async () => {
  for (const [answer, status, method] of [
    [() => "a", 200, "PUT"],
    [() => reply.text("a", { status: 404 }), 404],
    [() => undefined, 204],
    [() => reject(403), 403],
    [() => new Response("a"), 200],
    [() => reply.text("a", { headers: { "cache-control": "private, no-store" } }), 200],
  ]) {
    const sent = await ask(any().andThen(answer).with(etag()), "/", unless("*", { method }));
    assert.deepEqual([sent.status, sent.headers.etag], [status, undefined]);
  }
});

test("a compressed reply revalidates, in either order", async () => {
  const text = any().map(() => "a".repeat(5000));
  const gzip = { headers: { "accept-encoding": "gzip" } };
  for (const api of [text.with(etag()).with(compression()), text.with(compression()).with(etag())]) {
    const { headers } = await ask(api, "/", gzip);
    assert.equal(headers["content-encoding"], "gzip");
    assert.notEqual(headers.etag, (await ask(api, "/")).headers.etag);
    const again = await ask(api, "/", unless(headers.etag, gzip));
    assert.deepEqual(
      [again.status, again.headers.etag, again.headers.vary],
      [304, headers.etag, headers.vary],
    );
  }
});

test("arguments are refused", () => {
  assert.throws(() => any().with(etag), /as in api.with\(etag\(\)\)/);
});

test("the document has the 304, for a GET that may answer 200", () => {
  const api = or(
    at("GET /a").map(() => "a"),
    at("PUT /a").map(() => "a"),
    at("GET /empty"),
  );
  const { paths } = openapi(api.with(etag()), { title: "t", version: "1" });
  const { content, headers } = paths["/a"].get.responses[304];
  assert.deepEqual([content, Object.keys(headers)], [undefined, ["etag"]]);
  assert.doesNotMatch(JSON.stringify([paths["/a"].put, paths["/empty"]]), /304/);
});

test.run();
