// Which names lead to a file, also on file systems other than the one that the tests run on.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import fs from "node:fs/promises";
import { syncBuiltinESMExports } from "node:module";
import { join } from "node:path";
import { test } from "uvu";
import { dir } from "weft-http/fs";
import { request } from "weft-http/test";
import { ROOT } from "../support/project.mjs";
import { DIGITS, put, root } from "./site.mjs";

const get = (target, options) => request().path(target).reply(dir(root), options);

/** Runs `use` while the file system resolves paths with `replacement`, which is also given the real function. */
async function withRealpath(replacement, use) {
  const { realpath } = fs;
  fs.realpath = (path) => replacement(path, realpath);
  syncBuiltinESMExports();
  try {
    await use();
  } finally {
    fs.realpath = realpath;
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

test("where the file system ignores letter case, a file still has one spelling", () =>
  withRealpath(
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
    await withRealpath(failing, async () => {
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
