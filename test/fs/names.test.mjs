// Which names lead to a file, also on file systems other than the one that the tests run on.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import fs from "node:fs/promises";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { test } from "uvu";
import { path as segment, service } from "weft-http";
import { dir } from "weft-http/fs";
import { openapi } from "weft-http/openapi";
import { request } from "weft-http/test";
import { ROOT } from "../support/project.mjs";
import { DIGITS, put, root } from "./site.mjs";

const get = (target, options) => request().path(target).reply(dir(root), options);

/** Runs `use` while `replacement` stands in for `fs[name]`. It is given the path and the real function. */
async function withReplaced(name, replacement, use) {
  const real = fs[name];
  fs[name] = (path) => replacement(path, real);
  syncBuiltinESMExports();
  try {
    await use();
  } finally {
    fs[name] = real;
    syncBuiltinESMExports();
  }
}

test("a trailing slash finds the index page at any depth", async () => {
  put("a/b/index.html", "deep");
  assert.equal(await (await get("/a/b/")).text(), "deep");
});

test("a link to the root itself is inside the root", async () => {
  symlinkSync(".", join(root, "self"));
  assert.equal(await (await get("/self/digits.txt")).text(), DIGITS);
});

test("a link may lead into a directory that can be searched but not listed", () => {
  put("unlisted/a.txt", "a");
  symlinkSync("unlisted", join(root, "linked"));
  const denied = Object.assign(new Error("EACCES"), { code: "EACCES" });
  return withReplaced(
    "readdir",
    (path, readdir) => (path.endsWith("unlisted") ? Promise.reject(denied) : readdir(path)),
    async () => assert.equal(await (await get("/linked/a.txt")).text(), "a"),
  );
});

test("an encoded slash in the last segment before dir still leads to the index page", async () => {
  const site = segment
    .param(String)
    .and(dir(join(root, "docs")))
    .map((_, file) => file);
  const { status, headers } = await request().path("/a%2Fb").reply(site);
  assert.deepEqual([status, headers.get("location")], [301, "./a%2Fb/"]);
});

test("dir is documented with its parameter, its redirect and its refusals", () => {
  const { paths } = openapi(dir(root), { title: "Test", version: "1" });
  assert.deepEqual(Object.keys(paths), ["/{path}"]);
  assert.deepEqual(Object.keys(paths["/{path}"].get.responses), [
    "200",
    "206",
    "301",
    "304",
    "400",
    "403",
    "404",
    "412",
    "416",
  ]);
});

test("a second dir is not reported as unreachable, since the first may lack the file", async () => {
  const warnings = [];
  process.on("warning", ({ code }) => warnings.push(code));
  service(dir(join(root, "docs")).or(dir(root)));
  await new Promise(setImmediate);
  assert.deepEqual(warnings, []);
});

test("where the file system ignores letter case, a file still has one spelling", () =>
  withReplaced(
    "realpath",
    (path, realpath) => realpath(root + path.slice(root.length).toLowerCase()),
    async () => {
      assert.equal((await get("/docs/index.html")).status, 200);
      for (const target of ["/DIGITS.txt", "/Docs/index.html", "/docs/INDEX.html", "/Docs/"]) {
        assert.equal((await get(target)).status, 404, target);
      }
    },
  ));

test("a failing disk is a reported 500, and a path that may not be searched is a 404", async () => {
  for (const [code, status, reported] of [
    ["EIO", 500, ["EIO"]],
    ["EACCES", 404, []],
  ]) {
    const failing = () => Promise.reject(Object.assign(new Error(code), { code }));
    await withReplaced("realpath", failing, async () => {
      const codes = [];
      const response = await get("/digits.txt", { onError: (error) => codes.push(error.code) });
      assert.deepEqual([response.status, codes], [status, reported]);
    });
  }
});

const SPECIAL_ON_WINDOWS = ["a:b", "dot.", "space "];
for (const name of [...SPECIAL_ON_WINDOWS, "a b.txt"]) put(name, name);

test("a colon, a last dot and a last space are ordinary outside Windows", async () => {
  for (const name of SPECIAL_ON_WINDOWS) {
    assert.equal(await (await get(`/${encodeURIComponent(name)}`)).text(), name);
  }
});

test("on Windows, where they name a stream or are dropped, they are a 404", () => {
  const script = `
    const { request } = require("weft-http/test");
    Object.defineProperty(process, "platform", { value: "win32" });
    const { dir } = require("weft-http/fs");
    const [root, ...names] = process.argv.slice(1);
    const answers = names.map((name) => request().method("HEAD").path("/" + encodeURIComponent(name)).reply(dir(root)));
    Promise.all(answers).then((all) => console.log(all.map(({ status }) => status).join()));`;
  const args = ["-e", script, root, ...SPECIAL_ON_WINDOWS, "a b.txt"];
  assert.equal(
    execFileSync(process.execPath, args, { cwd: ROOT, encoding: "utf8" }).trim(),
    "404,404,404,200",
  );
});

test("the name of an index page or a dotfile must be a string", () => {
  assert.throws(() => dir(root, { index: 5 }), /The option index expects .* but got 5\./);
  assert.throws(() => dir(root, { dotfiles: [5] }), /The option dotfiles expects .* but got 5\./);
});

test.run();
