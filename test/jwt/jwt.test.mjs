import assert from "node:assert/strict";
import { createHmac, generateKeyPairSync } from "node:crypto";
import { decodeJwt, decodeProtectedHeader, generateKeyPair, SignJWT } from "jose";
import { test } from "uvu";
import { auth, reject } from "weft-http";
import { jwt } from "weft-http/jwt";
import { z } from "zod";
import { ask, withServer } from "../support/http.mjs";

const secret = "0123456789abcdef".repeat(4);
const HS256 = { secret, algorithms: ["HS256"] };
const tokens = jwt(HS256);
const now = Math.floor(Date.now() / 1000);

const encode = (value) => Buffer.from(JSON.stringify(value)).toString("base64url");
/** Signs without jose and without the code under test. */
function signed(claims, { key = secret, hash = "sha256", header = { alg: "HS256" } } = {}) {
  const text = `${encode(header)}.${encode({ exp: now + 600, ...claims })}`;
  return `${text}.${createHmac(hash, key).update(text).digest("base64url")}`;
}
const bearing = (token) => ({ headers: { authorization: `Bearer ${token}` } });
const as = (filter, token) => ask(filter, "/", bearing(token));

test("sign makes a standard token, and bearer extracts its claims", async () => {
  const own = jwt({ ...HS256, issuer: ["us", "them"], audience: "api", expiresIn: 60, keyId: "k1" });
  const token = await own.sign({ sub: "ada", iat: 1 });
  const [header, payload, signature] = token.split(".");
  assert.equal(signature, createHmac("sha256", secret).update(`${header}.${payload}`).digest("base64url"));
  assert.deepEqual(decodeProtectedHeader(token), { alg: "HS256", typ: "JWT", kid: "k1" });
  const { iat, exp, ...rest } = (await as(own.bearer(), token)).json;
  assert.deepEqual([exp - iat, rest], [60, { sub: "ada", iss: "us", aud: "api" }]);
  const brief = decodeJwt(await own.sign({}, { expiresIn: 5 }));
  assert.equal(brief.exp - brief.iat, 5);
});

test("an expired, forged or malformed token is 401, even where sign-in is optional", () =>
  withServer(tokens.bearer().optional(), async ({ send, errors }) => {
    const [header, , signature] = signed({ sub: "ada" }).split(".");
    for (const [token, detail = /^The token is not valid/] of [
      [signed({ exp: now - 1 }), /has expired/],
      [signed({ exp: undefined }), /exp is missing/],
      [signed({ exp: "never" }), /exp is not accepted/],
      [signed({ nbf: now + 600 }), /nbf is not accepted/],
      [signed({ sub: 1 }), /claims are not valid/],
      [signed({ exp: now - 1 }, { key: "another" })],
      [signed({}, { hash: "sha512", header: { alg: "HS512" } })],
      [signed({}, { header: { alg: ["HS256"] } })],
      [signed({}, { header: { alg: "HS256", crit: ["x"], x: 1 } })],
      [signed({}, { header: { alg: "HS256", crit: 5 } })],
      [signed({}, { header: null })],
      [`${header}.${encode({ sub: "root", exp: now + 600 })}.${signature}`],
      [`${encode({ alg: "none" })}.${encode({ exp: now + 600 })}.`],
      ...["", "abc", "..", "a.b.c", `${header}.é.é`, `${header}.a.b.c.d`].map((text) => [text]),
    ]) {
      const { status, headers, json } = await send("/", bearing(token));
      assert.deepEqual(
        [status, headers["www-authenticate"]],
        [401, 'Bearer realm="api", error="invalid_token"'],
        token,
      );
      assert.match(json.detail, detail);
    }
    assert.equal((await send("/")).status, 204);
    assert.deepEqual(errors, []);
  }));

test("the issuer, audience, clock tolerance and required claims are applied", async () => {
  for (const [options, claims, status] of [
    [{ issuer: ["a", "b"] }, { iss: "b" }, 200],
    [{ issuer: "a" }, { iss: "b" }, 401],
    [{ issuer: "a" }, {}, 401],
    [{ audience: "a" }, { aud: ["a", "b"] }, 200],
    [{ audience: "a" }, { aud: "b" }, 401],
    [{ clockTolerance: 600 }, { exp: now - 1 }, 200],
    [{ requiredClaims: [] }, { exp: undefined }, 200],
    [{ requiredClaims: [] }, { exp: now - 1 }, 401],
    [{ requiredClaims: ["jti"] }, {}, 401],
  ])
    assert.equal(
      (await as(jwt({ ...HS256, ...options }).bearer(), signed(claims))).status,
      status,
      JSON.stringify(options),
    );
});

test("a missing scope is 403, before the user is looked up", async () => {
  let lookups = 0;
  const writer = tokens.bearer(() => ++lookups, { scopes: ["read", "write"] });
  for (const scope of ["write admin read", ["read", "write"]])
    assert.equal((await as(writer, signed({ scope }))).status, 200);
  for (const scope of ["read", "read writer", ["read write"], { read: true }, undefined]) {
    const { status, headers } = await as(writer.optional(), signed({ scope }));
    assert.deepEqual(
      [status, headers["www-authenticate"]],
      [403, 'Bearer realm="api", error="insufficient_scope", scope="read write"'],
    );
  }
  assert.equal(lookups, 2);
  const reader = jwt({ ...HS256, scopeClaim: "scp", claims: z.object({}) }).bearer({ scopes: ["read"] });
  assert.equal((await as(reader, signed({ scp: ["read"] }))).status, 200);
  assert.equal((await as(reader, signed({ scope: "read" }))).status, 403);
});

test("lookup gives the user, refuses, rejects or fails", async () => {
  const users = new Map([
    ["ada", { name: "Ada" }],
    ["eve", reject(403)],
    ["bug", new Error("down")],
  ]);
  const user = tokens.bearer(async ({ sub }) => users.get(sub));
  assert.deepEqual((await as(user, signed({ sub: "ada" }))).json, { name: "Ada" });
  for (const [sub, status] of [
    ["gone", 401],
    ["eve", 403],
    ["bug", 500],
  ])
    assert.equal((await as(user.optional(), signed({ sub }))).status, status);
});

test("a token can come from a cookie or the query", async () => {
  const token = signed({ sub: "ada" });
  const inCookie = tokens.cookie("token", ({ sub }) => sub);
  assert.equal((await ask(inCookie, "/", { headers: { cookie: `token=${token}` } })).text, "ada");
  assert.equal((await as(inCookie, token)).status, 401);
  const inQuery = auth.apiKey(tokens.verify, { query: "token" });
  assert.equal((await ask(inQuery, `/?token=${token}`)).json.sub, "ada");
  assert.equal((await ask(inQuery, `/?token=${signed({ exp: 1 })}`)).status, 401);
  for (const bad of [signed({ exp: 1 }), "", undefined]) assert.equal(await tokens.verify(bad), undefined);
});

test("sign leaves out undeclared claims, refuses invalid ones, and does not transform twice", async () => {
  const typed = jwt({ ...HS256, claims: z.object({ sub: z.string() }) });
  const payload = decodeJwt(await typed.sign({ sub: "ada", passwordHash: "x", nbf: 5 }));
  assert.deepEqual(Object.keys(payload).sort(), ["exp", "iat", "nbf", "sub"]);
  await assert.rejects(typed.sign({ sub: 1 }), /sign got a value that its schema refuses.* sub: /);
  const doubling = jwt({ ...HS256, claims: z.object({ n: z.number().transform((n) => n * 2) }) });
  assert.deepEqual(await doubling.verify(await doubling.sign({ n: 1 })), { n: 2 });
});

test("the first secret signs, and all verify", async () => {
  const rotated = jwt({ ...HS256, secret: [Buffer.alloc(32, 1), secret] });
  assert.equal((await as(rotated.bearer(), signed({}))).status, 200);
  assert.equal((await as(tokens.bearer(), await rotated.sign({}))).status, 401);
});

const ec = generateKeyPairSync("ec", { namedCurve: "P-256" });
const pem = (key) => key.export({ format: "pem", type: key.type === "public" ? "spki" : "pkcs8" });

test("keys work as PEM, bytes, JWK, KeyObject and CryptoKey", async () => {
  const forms = [pem, (key) => Buffer.from(pem(key)), (key) => key.export({ format: "jwk" }), (key) => key];
  for (const [algorithm, pair, ways] of [
    ["ES256", ec, forms],
    ["PS256", generateKeyPairSync("rsa", { modulusLength: 2048 }), [pem]],
    ["EdDSA", generateKeyPairSync("ed25519"), [pem]],
    ["ES384", await generateKeyPair("ES384"), [(key) => key]],
  ]) {
    for (const form of ways) {
      const issuer = jwt({ privateKey: form(pair.privateKey), algorithms: [algorithm] });
      const token = await issuer.sign({ sub: "ada" });
      for (const each of [issuer, jwt({ publicKey: form(pair.publicKey), algorithms: [algorithm] })])
        assert.equal((await as(each.bearer(), token)).json.sub, "ada");
    }
  }
});

test("a public key is never used as a secret, and a token cannot bring its own key", async () => {
  const verifier = jwt({ publicKey: pem(ec.publicKey), algorithms: ["ES256"] });
  assert.equal((await as(verifier.bearer(), signed({}, { key: pem(ec.publicKey) }))).status, 401);
  const other = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const header = { alg: "ES256", jwk: other.publicKey.export({ format: "jwk" }) };
  const token = await new SignJWT({ exp: now + 600 }).setProtectedHeader(header).sign(other.privateKey);
  assert.equal((await as(verifier.bearer(), token)).status, 401);
  const rotated = jwt({ privateKey: ec.privateKey, publicKey: other.publicKey, algorithms: ["ES256"] });
  assert.equal((await as(rotated.bearer(), token)).status, 200);
  await assert.rejects(verifier.sign({}), /sign needs a secret or a privateKey/);
});

test("bad options are refused at start-up, without showing a secret", () => {
  const ES256 = { algorithms: ["ES256"] };
  for (const [options, message] of [
    [{ secret }, /algorithms as an array/],
    [{ secret, algorithms: [] }, /algorithms as an array/],
    [{ secret, algorithms: ["none"] }, /algorithms from HS256, HS384, HS512, but got "none"/],
    [{ publicKey: ec.publicKey, algorithms: ["ES256", "HS256"] }, /but got "HS256"/],
    [{ algorithms: ["HS256"] }, /but got none/],
    [{ ...HS256, jwks: "x" }, /but got secret and jwks/],
    [{ ...HS256, secret: undefined }, /a secret as a string or bytes, but got undefined/],
    [{ ...HS256, secret: "hunter2" }, /at least 32 bytes, but got one of 7/],
    [{ secret: "hunter2".repeat(5), algorithms: ["HS256", "HS512"] }, /at least 64 bytes/],
    [{ ...HS256, secret: pem(ec.publicKey) }, /but got a PEM key/],
    [{ ...HS256, issuer: undefined }, /issuer as one or more strings/],
    [{ ...HS256, audience: "" }, /audience as one or more strings/],
    [{ ...HS256, claims: undefined }, /claims as a Standard Schema/],
    [{ ...HS256, expiresIn: "1h" }, /expiresIn in whole seconds/],
    [{ ...HS256, audiance: "api" }, /no option "audiance"/],
    [{ ...ES256, privateKey: "hunter2" }, /could not read it as a private key/],
    [{ ...ES256, privateKey: ec.publicKey }, /not private/],
    [{ publicKey: ec.publicKey, algorithms: ["RS256"] }, /a key of type RSA for RS256, but got "P-256"/],
    [
      { publicKey: generateKeyPairSync("rsa", { modulusLength: 512 }).publicKey, algorithms: ["RS256"] },
      /at least 2048 bits/,
    ],
    [{ ...ES256, jwks: "https://id.invalid/keys" }, /needs an audience/],
    [{ ...ES256, jwks: "http://id.invalid/keys", audience: "api" }, /an https URL/],
  ]) {
    assert.throws(
      () => jwt(options),
      ({ message: found }) => message.test(found) && !found.includes("hunter2"),
      String(message),
    );
  }
  assert.throws(() => tokens.bearer({ scope: ["read"] }), /no option "scope"/);
  assert.throws(() => tokens.bearer({ scopes: undefined }), /scopes as an array/);
  assert.throws(() => tokens.bearer({ scopes: ["a b"] }), /a scope such as/);
  assert.throws(() => tokens.bearer(undefined, {}), /expects a function/);
});

test("sign never widens a token: a given audience is kept, and a given exp is refused", async () => {
  const api = jwt({ ...HS256, audience: "api", issuer: "us", claims: z.object({ sub: z.string() }) });
  const reset = await api.sign({ sub: "a", aud: "password-reset" });
  assert.deepEqual([decodeJwt(reset).aud, decodeJwt(reset).iss], ["password-reset", "us"]);
  assert.equal(await api.verify(reset), undefined);
  await assert.rejects(tokens.sign({ exp: now + 60 }), /exp itself.*expiresIn/);
});

test("jwksOptions needs jwks", () => {
  assert.throws(() => jwt({ ...HS256, jwksOptions: {} }), /only with jwks, but got it with secret/);
});

test.run();
