// Tokens and sessions, where a library has its own copy of the package.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { test } from "uvu";
import { any, auth, reply } from "weft-http";
import { jwt } from "weft-http/jwt";
import { cookieSession } from "weft-http/session";
import { anything } from "../support/filters.mjs";
import { ask } from "../support/http.mjs";

const require = createRequire(import.meta.url);
for (const file of Object.keys(require.cache)) if (/dist.runtime/.test(file)) delete require.cache[file];
const other = { ...require("weft-http"), ...require("weft-http/jwt"), ...require("weft-http/session") };

const secret = "s".repeat(32);
const [tokens, otherTokens] = [jwt, other.jwt].map((make) => make({ secret, algorithms: ["HS256"] }));
const [session, otherSession] = [cookieSession, other.cookieSession].map((make) =>
  make("sid", { secret, data: anything }),
);

const written = await otherSession.set(reply(), "ada");
const headers = {
  authorization: `Bearer ${await otherTokens.sign({ sub: "ada" })}`,
  cookie: written.header("set-cookie").split(";")[0],
};

test("another copy's rejection stops each guard", async () => {
  assert.notEqual(other.reply, reply);
  const no = async () => other.reject(403);
  for (const guard of [tokens.bearer(no), session.read(no), auth.apiKey(no, { cookie: "sid" })])
    assert.equal((await ask(guard.optional(), "/", { headers })).status, 403);
});

test("another copy's verify and replies work", async () => {
  const user = auth.bearer(otherTokens.verify);
  assert.equal((await ask(user, "/", { headers })).json.sub, "ada");
  assert.equal((await ask(user, "/", { headers: { authorization: "Bearer a.b.c" } })).status, 401);
  const answer = await ask(
    any().map(() => session.set(other.reply(), "ada")),
    "/",
  );
  assert.match(answer.headers["set-cookie"][0], /^sid=v1\./);
});

test("another copy's guards are refused at start-up", () => {
  for (const guard of [otherTokens.bearer(), otherSession.read(), other.csrf()])
    assert.throws(() => any().and(guard), /two copies of weft-http/);
});

test.run();
