// Runs the code of the sign-in and errors guides.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { exportJWK, generateKeyPair, SignJWT } from "jose";
import { test } from "uvu";
import { any, body, serve } from "weft-http";
import { ask } from "../support/http.mjs";
import { Project, ROOT } from "../support/project.mjs";

const blocksOf = (guide) =>
  [...readFileSync(join(ROOT, `docs/guides/${guide}.md`), "utf8").matchAll(/^```ts\n(.*?)^```/gms)].map(
    ([, code]) => code,
  );

const [tokens, provider, session, cart, partner, ...otherSignIn] = blocksOf("sign-in");
const [list, status, ...otherErrors] = blocksOf("errors");
const project = new Project(
  Object.fromEntries(
    Object.entries({
      tokens,
      provider: provider.replace(/jwks: "[^"]+"/, "jwks: process.env.JWKS_URL!"),
      session,
      cart,
      partner,
      list,
      status,
    }).map(([name, code]) => [`src/${name}.ts`, code]),
  ),
);
await project.build();
const load = (name) => import(pathToFileURL(project.path(`dist/${name}.js`)).href);

// What the guide leaves to the reader.
const ADA = { id: "1", name: "Ada" };
Object.assign(globalThis, {
  findUser: async (id) => (id === ADA.id ? ADA : undefined),
  checkPassword: async (_email, password) => (password === "right" ? ADA : undefined),
  findPartner: (signature) => (signature === "signed" ? { name: "Acme" } : undefined),
});
for (const name of ["JWT_SECRET", "SESSION_SECRET", "COOKIE_SECRET"]) process.env[name] = name.repeat(4);

const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } });
const cookieOf = ({ headers }) => ({ cookie: headers["set-cookie"][0].split(";")[0] });

test("every block has a test here", () => assert.deepEqual([...otherSignIn, ...otherErrors], []));

test("a token from the login route signs its user in", async () => {
  const { api } = await load("tokens");
  const login = (password) => ask(api, "/login", { body: JSON.stringify({ email: "a", password }) });
  assert.equal((await login("wrong")).status, 401);
  const { token } = (await login("right")).json;
  assert.equal((await ask(api, "/me", bearer(token))).text, "Ada");
  assert.equal((await ask(api, "/me")).status, 401);
  assert.equal((await ask(api, "/feed")).text, "News for everyone");
  assert.equal((await ask(api, "/feed", bearer("forged"))).status, 401);
});

test("a provider's token needs the scope", async () => {
  const { publicKey, privateKey } = await generateKeyPair("RS256");
  const keys = [await exportJWK(publicKey)];
  const server = await serve(
    any().map(() => ({ keys })),
    { port: 0 },
  );
  try {
    process.env.JWKS_URL = server.url;
    const api = (await load("provider")).reader.map(({ sub }) => sub);
    const claims = { sub: "1", iss: "https://id.example.com/", aud: "https://api.example.com" };
    const sign = (scope) =>
      new SignJWT({ ...claims, scope })
        .setProtectedHeader({ alg: "RS256" })
        .setExpirationTime("1h")
        .sign(privateKey);
    assert.equal((await ask(api, "/", bearer(await sign("orders:read")))).text, "1");
    assert.equal((await ask(api, "/", bearer(await sign("other")))).status, 403);
  } finally {
    await server.close();
  }
});

test("a session starts and ends, and another site cannot post", async () => {
  const { app } = await load("session");
  const login = (password, headers) => ask(app, "/login", { body: `email=a&password=${password}`, headers });
  assert.equal((await login("wrong")).status, 401);
  assert.equal((await login("right", { "sec-fetch-site": "cross-site" })).status, 403);
  const headers = cookieOf(await login("right"));
  assert.equal((await ask(app, "/", { headers })).text, "Hello Ada");
  assert.equal((await ask(app, "/")).text, "Hello stranger");
  assert.deepEqual(cookieOf(await ask(app, "/logout", { method: "POST", headers })), { cookie: "session=" });
});

test("the signed cart grows, and a changed one is refused", async () => {
  const { add } = await load("cart");
  const put = (item, headers) => ask(add, `/cart/${item}`, { method: "POST", headers });
  const { cookie } = cookieOf(await put("milk", cookieOf(await put("tea"))));
  const payload = cookie.split(".")[2];
  assert.deepEqual(JSON.parse(Buffer.from(payload, "base64url")).data, ["tea", "milk"]);
  assert.equal((await put("jam", { cookie: cookie.replace(payload, "e30") })).status, 400);
});

test("a guard of one's own extracts the partner", async () => {
  const { partner: guard } = await load("partner");
  assert.deepEqual((await ask(guard, "/", { headers: { "x-signature": "signed" } })).json, { name: "Acme" });
  assert.equal((await ask(guard, "/")).status, 401);
});

test("errors are sent as a list", async () => {
  const { api } = await load("list");
  assert.deepEqual((await ask(api, "/tags")).json, { tags: ["dragons"] });
  const { status: code, json } = await ask(api, "/missing");
  assert.deepEqual(
    [code, Object.keys(json), json.errors.body.map((each) => typeof each)],
    [404, ["errors"], ["string"]],
  );
});

test("a failed validation becomes 422, and any other error a message", async () => {
  const { z } = await import("zod");
  const api = body.json(z.object({ n: z.number() })).with((await load("status")).format);
  const invalid = await ask(api, "/", { body: '{"n":"x"}' });
  assert.deepEqual([invalid.status, invalid.json.errors[0].pointer], [422, "/n"]);
  const other = await ask(api, "/", { body: "x", headers: { "content-type": "text/plain" } });
  assert.deepEqual([other.status, Object.keys(other.json)], [415, ["message"]]);
});

test.run();
