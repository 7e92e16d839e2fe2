// One check of tokens, sessions and the CSRF guard, for every runtime. Each has its own Web Crypto and node:crypto.
import assert from "node:assert/strict";
import { generateKeyPairSync } from "node:crypto";
import { readFileSync } from "node:fs";

const fixture = JSON.parse(readFileSync(new URL("../session/fixtures/v1.json", import.meta.url), "utf8"));
const { privateKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });

/** A module that exports the filter `signIn`. */
export const SIGN_IN = `
import { csrf, or, reply, route } from "weft-http";
import { jwt } from "weft-http/jwt";
import { cookieSession, signedCookie } from "weft-http/session";
import { object, string } from "valibot";

const secret = ${JSON.stringify(fixture.secret)};
const privateKey = ${JSON.stringify(privateKey.export({ format: "pem", type: "pkcs8" }))};
const bySecret = jwt({ secret, algorithms: ["HS256"] });
const byKey = jwt({ privateKey, algorithms: ["ES256"] });
const session = cookieSession("session", { secret, data: object({ name: string() }) });
const cart = signedCookie("cart", { secret, data: object({ name: string() }) });

export const signIn = or(
  route("POST /sign-in").and(csrf()).map(async () => {
    const tokens = [await bySecret.sign({ name: "Ada" }), await byKey.sign({ name: "Ada" })];
    return session.set(reply.json(tokens), { name: "Ada" });
  }),
  route("GET /signed-in").and(or(bySecret.bearer(), byKey.bearer(), session.read(), cart.read())).map(({ name }) => name),
);
`;

export async function checkSignIn(ask) {
  const { json: tokens, headers } = await ask("/sign-in", { method: "POST" });
  for (const [name, value, expected] of [
    ...tokens.map((token) => ["authorization", `Bearer ${token}`, "Ada"]),
    ["cookie", headers["set-cookie"][0].split(";")[0], "Ada"],
    ["cookie", fixture.encrypted, fixture.data.name],
    ["cookie", fixture.signed, fixture.data.name],
  ]) {
    assert.equal((await ask("/signed-in", { headers: { [name]: value } })).text, expected);
    assert.equal((await ask("/signed-in", { headers: { [name]: value.slice(0, -4) } })).status, 401);
  }
  assert.equal(
    (await ask("/sign-in", { method: "POST", headers: { origin: "https://other.test" } })).status,
    403,
  );
}
