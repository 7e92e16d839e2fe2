// Browsers keep cookies across upgrades. Never regenerate a fixture: every later release must open it.
import assert from "node:assert/strict";
import { createDecipheriv, createHmac, hkdfSync } from "node:crypto";
import { readFileSync } from "node:fs";
import { test } from "uvu";
import { reply } from "weft-http";
import { cookieSession, signedCookie } from "weft-http/session";
import { anything } from "../support/filters.mjs";
import { ask } from "../support/http.mjs";

const { secret, data, encrypted, signed } = JSON.parse(
  readFileSync(new URL("fixtures/v1.json", import.meta.url), "utf8"),
);
const session = cookieSession("session", { secret, data: anything });
const cart = signedCookie("cart", { secret, data: anything });

test("cookies of format version 1 still open", async () => {
  for (const [jar, cookie] of [
    [session, encrypted],
    [cart, signed],
  ])
    assert.deepEqual((await ask(jar.read(), "/", { headers: { cookie } })).json, data);
});

const bytes = (text) => Buffer.from(text, "base64url");
const keyFor = (use) => Buffer.from(hkdfSync("sha256", secret, "", `weft-http v1 ${use}`, 32));
const partsOf = async (jar) =>
  /=(.*?);/.exec((await jar.set(reply(), data)).header("set-cookie"))[1].split(".");

test("node:crypto opens a new session by the manual's description", async () => {
  const [version, header, wrappedKey, iv, ciphertext, tag] = await partsOf(session);
  assert.deepEqual(
    [version, JSON.parse(bytes(header)), wrappedKey],
    ["v1", { alg: "dir", enc: "A256GCM" }, ""],
  );
  const decipher = createDecipheriv("aes-256-gcm", keyFor("encrypted session"), bytes(iv));
  decipher.setAAD(Buffer.from(header)).setAuthTag(bytes(tag));
  const { exp, ...rest } = JSON.parse(Buffer.concat([decipher.update(bytes(ciphertext)), decipher.final()]));
  assert.deepEqual([typeof exp, rest], ["number", { data }]);
});

test("node:crypto verifies a new signed cookie by the manual's description", async () => {
  const [version, header, payload, signature] = await partsOf(cart);
  assert.deepEqual(
    [version, JSON.parse(bytes(header)), JSON.parse(bytes(payload)).data],
    ["v1", { alg: "HS256" }, data],
  );
  assert.equal(
    signature,
    createHmac("sha256", keyFor("signed cart")).update(`${header}.${payload}`).digest("base64url"),
  );
});

test.run();
