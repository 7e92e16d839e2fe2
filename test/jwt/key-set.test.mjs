import assert from "node:assert/strict";
import { generateKeyPairSync } from "node:crypto";
import { test } from "uvu";
import { any, reply } from "weft-http";
import { jwt } from "weft-http/jwt";
import { ask, withServer } from "../support/http.mjs";

const COMMON = { algorithms: ["ES256"], audience: "api" };

async function issuer(kid) {
  const { privateKey, publicKey } = generateKeyPairSync("ec", { namedCurve: "P-256" });
  const token = await jwt({ ...COMMON, privateKey, keyId: kid }).sign({ sub: "ada" });
  return {
    jwk: { ...publicKey.export({ format: "jwk" }), kid },
    init: { headers: { authorization: `Bearer ${token}` } },
  };
}

const [first, second, impostor, unnamed] = await Promise.all(["1", "2", "1", undefined].map(issuer));
const statusOf = async (filter, { init }) => (await ask(filter, "/", init)).status;

test("a key set is fetched once, and not at all for a token of another algorithm", async () => {
  let fetches = 0;
  await withServer(
    any().map(() => (fetches++, { keys: [first.jwk] })),
    async ({ url }) => {
      const user = jwt({ ...COMMON, jwks: url }).bearer();
      const header = Buffer.from('{"alg":"HS256"}').toString("base64url");
      assert.equal(
        await statusOf(user, { init: { headers: { authorization: `Bearer ${header}.e30.e30` } } }),
        401,
      );
      assert.equal(fetches, 0);
      for (const [who, status] of [
        [first, 200],
        [impostor, 401],
        [second, 401],
        [first, 200],
      ])
        assert.equal(await statusOf(user, who), status);
      assert.equal(fetches, 1);
    },
  );
});

test("a new key is found once the cooldown is over", async () => {
  const keys = [first.jwk];
  await withServer(
    any().map(() => ({ keys })),
    async ({ url }) => {
      const user = jwt({ ...COMMON, jwks: new URL(url), jwksOptions: { cooldownDuration: 0 } }).bearer();
      assert.equal(await statusOf(user, second), 401);
      keys.push(second.jwk);
      assert.equal(await statusOf(user, second), 200);
    },
  );
});

test("each key is tried for a token that names none", async () => {
  const userOf = (...keys) => jwt({ ...COMMON, jwks: { keys } }).bearer();
  assert.equal(await statusOf(userOf(first.jwk, unnamed.jwk), unnamed), 200);
  assert.equal(await statusOf(userOf(first.jwk, second.jwk), unnamed), 401);
});

const OUTAGES = {
  "an error": () => reply.text("down", { status: 500 }),
  "a 401": () => reply.text("who?", { status: 401 }),
  "a page": () => reply.html("<p>Maintenance"),
  "other JSON": () => ({ keys: 5 }),
  "a cut connection": () =>
    reply.stream(
      (async function* () {
        yield "{";
        throw new Error("cut");
      })(),
    ),
};

async function assertUnavailable(tokens) {
  const api = tokens
    .bearer()
    .optional()
    .or(any().map(() => "open"));
  const { status, headers, text, errors } = await ask(api, "/", first.init);
  assert.deepEqual([status, headers["www-authenticate"], errors.length], [503, undefined, 1]);
  assert.match(errors[0].cause.message, /The key set at http:\/\/127.0.0.1:\d+\/ could not be loaded/);
  assert.doesNotMatch(text, /127\.0/);
}

for (const [name, outage] of Object.entries(OUTAGES)) {
  test(`${name} from the provider is a reported 503, until it recovers`, async () => {
    let answer = outage;
    await withServer(
      any().map(() => answer()),
      async ({ url }) => {
        const tokens = jwt({ ...COMMON, jwks: url });
        await assertUnavailable(tokens);
        answer = () => ({ keys: [first.jwk] });
        assert.equal(await statusOf(tokens.bearer(), first), 200);
      },
    );
  });
}

test("a provider that does not answer is a 503", async () => {
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await withServer(
    any().map(() => held),
    async ({ url }) => {
      await assertUnavailable(jwt({ ...COMMON, jwks: url, jwksOptions: { timeoutDuration: 10 } })).finally(
        release,
      );
    },
  );
});

test.run();
