import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, rmSync, symlinkSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { test } from "uvu";
import { header, path } from "weft-http";
import { dir, file } from "weft-http/fs";
import { ask, withServer } from "../support/http.mjs";
import { DIGITS, outside, put, root } from "./site.mjs";

const link = (name, target) => symlinkSync(target, join(root, name));

function assertNotFound(filter, targets) {
  return withServer(filter, async ({ send, errors }) => {
    for (const target of targets) {
      const { status, text } = await send(target);
      assert.equal(status, 404, target);
      assert.ok(!text.includes(outside));
    }
    assert.deepEqual(errors, []);
  });
}

test("no spelling of .. leaves the root, even where dotfiles are allowed", async () => {
  const targets = ["..", "%2e%2e", ".%2E", "%252e%252e", "docs/../..", "...", "..%00", "..;"].flatMap((up) =>
    ["/", "%2f", "%2F", "\\", "%5c", "%252f"].map((slash) => `/${up}${slash}secret.txt`),
  );
  targets.push(
    `/${outside}/secret.txt`,
    `/${encodeURIComponent(outside)}%2fsecret.txt`,
    "/..",
    "/../public/",
  );
  await assertNotFound(dir(root), targets);
  await assertNotFound(dir(root, { dotfiles: true }), targets);
});

test("names that no file has are 404, and a broken escape is 400", async () => {
  await assertNotFound(dir(root), [
    "/digits.txt/x",
    "/digits.txt/",
    "/digits.txt/.",
    "/digits.txt%00",
    "/digits.txt%00.png",
    "/digits.txt%2f",
    "//",
    "/docs//",
    "/%0d%0a",
    `/${"x".repeat(300)}`,
    "/x".repeat(4000),
  ]);
  for (const target of ["/50%", "/%c0%ae%c0%ae/secret.txt"]) {
    assert.match((await ask(dir(root), target)).json.detail, /escape/);
  }
});

test("no other spelling leads around a guard on the plain path", async () => {
  put("private/plan.txt", "plan");
  link("up", "..");
  const guarded = path("private")
    .and(header("x-key"))
    .and(dir(join(root, "private")));
  const site = guarded.fallback(dir(root, { dotfiles: true }));
  assert.equal((await ask(site, "/private/plan.txt", { headers: { "x-key": "1" } })).text, "plan");
  assert.equal((await ask(site, "/private/plan.txt")).status, 400);
  assert.equal((await ask(site, "/%70rivate/plan.txt")).status, 400);
  await assertNotFound(site, [
    "/private%2fplan.txt",
    "/private%2Fplan.txt",
    "/%2fprivate/plan.txt",
    "/private%5cplan.txt",
    "/private\\plan.txt",
    "//private/plan.txt",
    "/./private/plan.txt",
    "/%2e/private/plan.txt",
    "/docs/../private/plan.txt",
    "/PRIVATE/plan.txt",
    "/private./plan.txt",
    "/up/public/private/plan.txt",
  ]);
});

test("an encoded slash before the part that dir takes does no harm", async () => {
  const site = path.param(String).and(dir(root));
  assert.equal((await ask(site, "/a%2Fb/digits.txt")).text, DIGITS);
  assert.equal((await ask(site, "/a%2Fb/")).text, "home");
  await assertNotFound(site, ["/a/docs%2Findex.html", "/a/docs%2F"]);
});

test("dotfiles are hidden, but for those that the option allows", async () => {
  for (const name of [".env", ".git/config", ".well-known/security.txt", ".well-known/.key"]) put(name, name);
  await assertNotFound(dir(root), ["/.env", "/%2eenv", "/.git/config", "/.well-known/.key"]);
  assert.equal((await ask(dir(root), "/.well-known/security.txt")).text, ".well-known/security.txt");
  for (const name of ["docs/.well-known/a", ".well-known-old/a"]) put(name, name);
  await assertNotFound(dir(root), ["/docs/.well-known/a", "/.well-known-old/a", "/.well-known/../.env"]);
  for (const dotfiles of [false, [".git"]])
    await assertNotFound(dir(root, { dotfiles }), ["/.well-known/security.txt"]);
  const listed = dir(root, { dotfiles: [".well-known"] });
  assert.equal((await ask(listed, "/.well-known/security.txt")).status, 200);
  await assertNotFound(listed, ["/.env", "/.well-known/.key"]);
  assert.equal((await ask(dir(root, { dotfiles: true }), "/.git/config")).status, 200);
  assert.equal((await ask(file(join(root, ".env")))).status, 200);
});

test("links are followed only within the root", async () => {
  put("../public-old/index.html", "secret");
  mkdirSync(join(root, "leaky"));
  link("out.txt", "../secret.txt");
  link("absolute.txt", join(outside, "secret.txt"));
  link("sibling", "../public-old");
  link("leaky/index.html", "../../secret.txt");
  link("loop", "loop");
  link("dangling", "nothing");
  const targets = ["out.txt", "absolute.txt", "sibling", "sibling/", "leaky", "leaky/", "loop", "dangling"];
  await assertNotFound(
    dir(root),
    targets.map((target) => `/${target}`),
  );

  link("alias.css", "digits.txt");
  link("manual", join(root, "docs"));
  const { text, headers } = await ask(dir(root), "/alias.css");
  assert.deepEqual([text, headers["content-type"]], [DIGITS, "text/css; charset=utf-8"]);
  assert.equal((await ask(dir(root), "/manual/")).text, "docs");
});

test("symlinks says which links are followed", async () => {
  const current = join(outside, "linked-root");
  symlinkSync(root, current);
  const targets = [
    "/digits.txt",
    "/alias.css",
    "/manual/",
    "/out.txt",
    "/sibling/",
    "/leaky/",
    "/loop",
    "/../secret.txt",
  ];
  for (const [symlinks, served] of [
    ["none", 1],
    ["inside", 3],
    [undefined, 3],
    ["all", 6],
  ]) {
    await withServer(dir(current, { symlinks }), async ({ send }) => {
      for (const [at, target] of targets.entries())
        assert.equal((await send(target)).status, at < served ? 200 : 404, `${symlinks} ${target}`);
    });
  }
  assert.equal((await ask(file(join(root, "out.txt")))).text, "secret");
  assert.throws(() => dir(root, { symlinks: false }), /"inside", "all" or "none", but got false/);
});

test("the root may be a link, and may be pointed elsewhere while it is served", async () => {
  const current = join(outside, "current");
  symlinkSync(root, current);
  await withServer(dir(current), async ({ send }) => {
    assert.equal((await send("/")).text, "home");
    assert.equal((await send("/out.txt")).status, 404);
    rmSync(current);
    symlinkSync(join(root, "docs"), current);
    assert.equal((await send("/")).text, "docs");
  });
});

test("FIFOs, sockets and devices are 404, and do not hang", async () => {
  execFileSync("mkfifo", [join(root, "fifo")]);
  const socket = createServer().listen(join(root, "socket")).unref();
  await once(socket, "listening");
  await assertNotFound(dir(root), ["/fifo", "/fifo/", "/socket"]);
  await assertNotFound(file(join(root, "fifo")), ["/"]);
  await assertNotFound(file("/dev/null"), ["/"]);
  socket.close();
});

test.run();
