import assert from "node:assert/strict";
import { renameSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { test } from "uvu";
import { any } from "weft-http";
import { dir, file } from "weft-http/fs";
import { ask, withServer } from "../support/http.mjs";
import { MODIFIED, put, root } from "./site.mjs";

// `put` gives every file the same mtime, as a reproducible build does.
const renameOver = (name, content) => renameSync(put(`${name}.new`, content), join(root, name));
const tagOf = async (path, options) => (await ask(file(path, options))).headers.etag;
const range = "bytes=1-";

/** A tag is kept only for a file that has been still for a moment, and its ctime moves on in ticks. */
const settle = () => sleep(60);

test("a file that is replaced by one of the same size and mtime meets no condition on the old one", async () => {
  const long = "x".repeat(200_000);
  for (const [replace, prefix, options] of [
    [put, "", {}],
    [renameOver, long, {}],
    [put, "", { maxHashSize: 0 }],
    [renameOver, "", { maxHashSize: 0 }],
  ]) {
    put("app.js", `${prefix}one`);
    await settle();
    await withServer(dir(root, options), async ({ send }) => {
      const get = (headers) => send("/app.js", { headers });
      const { etag } = (await get()).headers;
      assert.equal((await get({ "if-none-match": etag })).status, 304);
      replace("app.js", `${prefix}two`);
      for (const headers of [
        { "if-modified-since": MODIFIED },
        { "if-none-match": etag },
        { "if-none-match": etag, "if-modified-since": MODIFIED },
        { "if-range": etag, range },
        { "if-range": MODIFIED, range },
      ]) {
        const { status, text } = await get(headers);
        assert.deepEqual([status, text], [200, `${prefix}two`], JSON.stringify(headers));
      }
      assert.equal((await get({ "if-match": etag })).status, 412);
      assert.equal((await get({ "if-unmodified-since": MODIFIED })).status, 412);
      const { headers } = await get();
      assert.equal((await get({ "if-none-match": headers.etag })).status, 304);
      assert.equal((await get({ "if-modified-since": headers["last-modified"] })).status, 304);
    });
  }
});

test("the tag changes across a restart, and at once after a write", async () => {
  assert.notEqual(await tagOf(put("a.js", "one")), await tagOf(put("a.js", "two")));
  await withServer(dir(root), async ({ send }) => {
    const tags = new Set();
    for (let version = 10; version < 40; version++) {
      put("a.js", String(version));
      tags.add((await send("/a.js")).headers.etag);
    }
    assert.equal(tags.size, 30);
  });
});

test("servers with copies of a file agree on its tag, up to maxHashSize", async () => {
  const [first, second] = [put("first/a.js", "same"), put("second/a.js", "same")];
  utimesSync(second, 1, 1);
  for (const options of [{}, { maxHashSize: 4 }, { maxHashSize: Infinity }])
    assert.equal(await tagOf(first, options), await tagOf(second, options));
  assert.notEqual(await tagOf(first, { maxHashSize: 3 }), await tagOf(second, { maxHashSize: 3 }));
});

test("the same content written again keeps its tag and its date", () =>
  withServer(file(put("same.js", "same")), async ({ send }) => {
    const { etag } = (await send()).headers;
    renameOver("same.js", "same");
    const { headers } = await send();
    assert.deepEqual([headers.etag, headers["last-modified"]], [etag, MODIFIED]);
  }));

test("with lastModified off, no date is sent or believed", () =>
  withServer(file(put("dated.js", "one"), { lastModified: false }), async ({ send }) => {
    for (const headers of [
      { "if-modified-since": MODIFIED },
      { "if-unmodified-since": "Thu, 01 Jan 1970 00:00:00 GMT" },
      { "if-range": MODIFIED, range },
      { "if-range": '"other"', range },
    ]) {
      const answer = await send("/", { headers });
      assert.deepEqual([answer.status, answer.headers["last-modified"]], [200, undefined]);
    }
    assert.equal(
      (await send("/", { headers: { "if-range": (await send()).headers.etag, range } })).text,
      "ne",
    );
  }));

test("a file that is rewritten before its stream starts is not sent under the old tag", async () => {
  const path = put("long.js", "a".repeat(200_000));
  await settle();
  const rewriting = any().map(() => put("long.js", "b".repeat(200_000)));
  const api = file(path)
    .and(rewriting)
    .map((found) => found);
  await withServer(api, async ({ send, errors }) => {
    await assert.rejects(send());
    assert.match(errors[0].message, /was replaced/);
  });
});

test("wrong options throw at start-up", () => {
  assert.throws(() => dir(root, { lastModified: "no" }), /lastModified expects true or false/);
  assert.throws(() => dir(root, { maxHashSize: "1mb" }), /maxHashSize expects a number of bytes/);
});

test.run();
