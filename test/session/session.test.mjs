import assert from "node:assert/strict";
import { test } from "uvu";
import { any, redirect, reject, reply } from "weft-http";
import { jwt } from "weft-http/jwt";
import { cookieSession, signedCookie } from "weft-http/session";
import { z } from "zod";
import { anything } from "../support/filters.mjs";
import { ask } from "../support/http.mjs";

const [secret, newer] = ["a".repeat(32), "b".repeat(32)];
const options = { secret, data: z.object({ user: z.string() }) };

const lineOf = async (answer) =>
  (
    await ask(
      any().map(() => answer),
      "/",
    )
  ).headers["set-cookie"][0];
const issue = async (jar, data = { user: "ada" }, more = undefined) =>
  (await lineOf(jar.set(reply(), data, more))).split(";")[0];
const as = (filter, cookie) => ask(filter, "/", { headers: cookie ? { cookie } : {} });

for (const [make, refused, other] of [
  [cookieSession, 401, signedCookie],
  [signedCookie, 400, cookieSession],
]) {
  const jar = make("id", options);

  test(`${make.name}: what set declares, read extracts`, async () => {
    const cookie = await issue(jar, { user: "Zoë; =", passwordHash: "x" });
    assert.deepEqual((await as(make("id", { secret, data: anything }).read(), `a=1; ${cookie}`)).json, {
      user: "Zoë; =",
    });
    assert.equal((await as(jar.read())).status, refused);
    const absent = await as(jar.read().optional());
    assert.deepEqual([absent.status, absent.headers["set-cookie"]], [204, undefined]);
    const flag = make("id", { secret, data: z.boolean() });
    assert.equal((await as(flag.read(), await issue(flag, false))).json, false);
  });

  test(`${make.name}: set and clear keep the reply and use the same attributes`, async () => {
    const set = await jar.set(redirect("/home", 303), { user: "ada" });
    assert.deepEqual([set.status, set.header("location")], [303, "/home"]);
    assert.match(
      await lineOf(set),
      /^id=v1\.[\w.-]+; Max-Age=86400; Path=\/; HttpOnly; Secure; SameSite=Lax$/,
    );
    const scoped = make("id", { ...options, path: "/app", secure: false, sameSite: "strict" });
    assert.match(
      await lineOf(scoped.clear(reply())),
      /^id=; Max-Age=0; .*; Path=\/app; HttpOnly; SameSite=Strict$/,
    );
  });

  test(`${make.name}: a cookie that is changed or was made for another use is refused and cleared`, async () => {
    const good = await issue(jar);
    const parts = good.split(".");
    const flipped = parts.map((part, at) =>
      parts.with(at, at === 0 ? "id=v2" : (part[0] === "A" ? "B" : "A") + part.slice(1)).join("."),
    );
    for (const cookie of [
      ...flipped,
      ...["id=", "id=v1.", "id=v1.....", "id=%ff", good.replace("v1.", ""), good.slice(0, -4)],
      await issue(make("id", { ...options, secret: newer })),
      await issue(other("id", options)),
      await issue(make("id", { secret, data: anything }), { user: 5 }),
      (await issue(make("xx", options))).replace("xx=", "id="),
    ]) {
      const { status, headers, errors } = await as(jar.read().optional(), cookie);
      assert.deepEqual([status, errors], [refused, []], cookie);
      assert.match(headers["set-cookie"][0], /^id=; Max-Age=0/);
    }
  });

  test(`${make.name}: the server refuses an expired cookie, whatever the browser does`, async () => {
    const { now } = Date;
    Date.now = () => now() - 600_000;
    const issued = [jar.set(reply(), { user: "ada" }, { maxAge: 599 }), jar.set(reply(), { user: "ada" })];
    const [brief, usual] = await Promise.all(issued).finally(() => (Date.now = now));
    const send = (answer) => as(jar.read(), answer.header("set-cookie").split(";")[0]);
    assert.equal((await send(brief)).json.detail, "The cookie id has expired.");
    assert.equal((await send(usual)).status, 200);
  });

  test(`${make.name}: the first secret writes, and all read`, async () => {
    const rotated = make("id", { ...options, secret: [newer, secret] });
    assert.equal((await as(rotated.read(), await issue(jar))).status, 200);
    assert.equal(
      (await as(make("id", { ...options, secret: newer }).read(), await issue(rotated))).status,
      200,
    );
  });

  test(`${make.name}: lookup gives the user, refuses the cookie, or rejects and leaves it`, async () => {
    const users = new Map([
      ["ada", "Ada"],
      ["eve", reject(403)],
    ]);
    const send = async (user) =>
      as(
        jar.read(async (data) => users.get(data.user)),
        await issue(jar, { user }),
      );
    assert.equal((await send("ada")).text, "Ada");
    const [gone, eve] = [await send("gone"), await send("eve")];
    assert.deepEqual([gone.status, gone.headers["set-cookie"].length], [refused, 1]);
    assert.deepEqual([eve.status, eve.headers["set-cookie"]], [403, undefined]);
  });

  test(`${make.name}: misuse has a clear error`, async () => {
    assert.equal((await as(jar.read(), await issue(jar, { user: "x".repeat(2900) }))).status, 200);
    await assert.rejects(
      jar.set(reply(), { user: "x".repeat(3100) }),
      /The cookie id would be 4\d{3} bytes.* more than 4096. Store the data on the server/,
    );
    await assert.rejects(jar.set(reply(), { user: 5 }), /its schema refuses.* user: /);
    await assert.rejects(jar.set({ user: "ada" }), /a reply first/);
    assert.throws(() => jar.read(undefined), /expects a function/);
    for (const [change, message] of [
      [{ secret: undefined }, /a secret as a string or bytes, but got undefined/],
      [{ secret: [secret, "short"] }, /at least 32 bytes/],
      [{ secret: [] }, /an empty array/],
      [{ data: undefined }, /data as a Standard Schema/],
      [{ maxAge: 0 }, /maxAge in whole seconds/],
      [{ maxage: 5 }, /no option "maxage"/],
      [{ sameSite: "none", secure: false }, /must be secure/],
    ])
      assert.throws(() => make("id", { ...options, ...change }), message);
  });
}

test("of a session and a token, in either order, the one that was sent gives the error", async () => {
  const tokens = jwt({ secret, algorithms: ["HS256"] });
  const guards = [cookieSession("id", options).read(), tokens.bearer({ scopes: ["admin"] })];
  const bearing = (token) => ({ headers: { authorization: `Bearer ${token}` } });
  for (const [first, second] of [guards, guards.toReversed()]) {
    const user = first.or(second).optional();
    assert.equal((await as(user)).status, 204);
    const stale = await as(user, "id=v1.stale");
    assert.deepEqual([stale.status, stale.json.detail], [401, "The cookie id is not valid."]);
    assert.match(stale.headers["set-cookie"][0], /^id=;/);
    assert.match(
      stale.headers["www-authenticate"],
      first === guards[0] ? /^Cookie.*Bearer/ : /^Bearer.*Cookie/,
    );
    assert.equal((await ask(user, "/", bearing("forged"))).json.detail, "The token is not valid.");
    assert.equal((await ask(user, "/", bearing(await tokens.sign({})))).status, 403);
  }
});

test.run();
