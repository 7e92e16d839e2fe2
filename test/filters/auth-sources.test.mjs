import assert from "node:assert/strict";
import { test } from "uvu";
import { auth, reject } from "weft-http";
import { at } from "../support/filters.mjs";
import { ask } from "../support/http.mjs";

const VERDICTS = new Map([
  ["abc", "ada"],
  ["a b+é", "bob"],
  ["", "nobody"],
  ["banned", reject(403)],
  ["broken", new Error("down")],
]);
const verify = async (key) => VERDICTS.get(key);
const as = (filter, authorization) => ask(filter, "/", { headers: authorization ? { authorization } : {} });

test("bearer reads the scheme that it is given, and challenges with it", async () => {
  const token = auth.bearer(verify, { scheme: "Token" });
  for (const header of ["Token abc", "token  abc"]) assert.equal((await as(token, header)).text, "ada");
  for (const [header, challenge] of [
    [undefined, 'Token realm="api"'],
    ["Bearer abc", 'Token realm="api"'],
    ["Tokens abc", 'Token realm="api"'],
    ["Token", 'Token realm="api", error="invalid_token"'],
    ["Token xyz", 'Token realm="api", error="invalid_token"'],
  ]) {
    const { status, headers } = await as(token, header);
    assert.deepEqual([status, headers["www-authenticate"]], [401, challenge]);
  }
});

test("a feed is public, personal when signed in, and 401 for a bad token", async () => {
  const feed = at("GET /")
    .and(auth.bearer(verify, { scheme: "Token" }).optional())
    .map((user) => user ?? "public");
  assert.equal((await as(feed)).text, "public");
  assert.equal((await as(feed, "Token abc")).text, "ada");
  for (const bad of ["Token xyz", "Token"]) assert.equal((await as(feed, bad)).status, 401);
});

const SENDERS = {
  header: (key) => ["/", { headers: { "x-key": key } }],
  query: (key) => [`/?other=1&X-Key=${encodeURIComponent(key)}`],
  cookie: (key) => ["/", { headers: { cookie: `other=1; X-Key=${encodeURIComponent(key)}` } }],
};

for (const [place, sending] of Object.entries(SENDERS)) {
  test(`apiKey reads a ${place}, and nothing else`, async () => {
    const key = auth.apiKey(verify, { [place]: "X-Key" });
    assert.equal((await ask(key, ...sending("abc"))).text, "ada");
    assert.equal((await ask(key, ...sending("a b+é"))).text, "bob");
    for (const [sent, status] of [
      ["xyz", 401],
      ["", 401],
      ["banned", 403],
      ["broken", 500],
    ])
      assert.equal((await ask(key.optional(), ...sending(sent))).status, status, sent);
    assert.equal((await ask(key.optional(), "/")).status, 204);
    for (const other of Object.values(SENDERS).filter((each) => each !== sending)) {
      const { status, headers, json } = await ask(key, ...other("abc"));
      assert.equal(status, 401);
      assert.match(headers["www-authenticate"], /^\w+ realm="api"$/);
      assert.match(json.detail, new RegExp(`^Send the ${place}.* X-Key`));
    }
  });
}

test("a query key that is repeated, undecodable or inherited is no key", async () => {
  const key = (query) => auth.apiKey(() => true, { query });
  assert.equal((await ask(key("key").optional(), "/?key=abc&key=abc")).status, 401);
  assert.equal((await ask(key("key").optional(), "/?key=%ff")).status, 400);
  assert.equal((await ask(key("constructor"), "/")).status, 401);
});

test("bad options are refused at start-up", () => {
  assert.throws(() => auth.bearer(verify, { scheme: "Token " }), /a scheme of one word/);
  assert.throws(() => auth.basic(verify, { scheme: "Token" }), /no option "scheme"/);
  assert.throws(() => auth.apiKey(verify, {}), /header, query and cookie, but got none/);
  assert.throws(() => auth.apiKey(verify, { header: "a", query: "b" }), /but got header and query/);
  assert.throws(() => auth.apiKey(verify, { headers: "a" }), /no option "headers"/);
  assert.throws(() => auth.apiKey(verify, { header: "a b" }), /a header name/);
});

test.run();
