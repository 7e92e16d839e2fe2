import assert from "node:assert/strict";
import { test } from "uvu";
import { any, auth, csrf, header, or } from "weft-http";
import { jwt } from "weft-http/jwt";
import { openapi } from "weft-http/openapi";
import { cookieSession, signedCookie } from "weft-http/session";
import { anything, at } from "../support/filters.mjs";
import { assertValid } from "./conformance.mjs";

const secret = "s".repeat(32);
const tokens = jwt({ secret, algorithms: ["HS256"] });
const provider = jwt({ jwks: "https://id.invalid/keys", algorithms: ["RS256"], audience: "api" });
const key = (place) => auth.apiKey(Boolean, place);
const documentOf = (api) => openapi(api, { title: "", version: "" });

const SIGNATURE = { type: "apiKey", in: "header", name: "X-Signature" };
const OAUTH = {
  type: "oauth2",
  flows: { clientCredentials: { tokenUrl: "https://id.invalid/token", scopes: { read: "Read." } } },
};
const signature = header("x-signature").doc({ security: { partner: SIGNATURE } });

/** Each guard, with its operation's security, error statuses and parameters. */
const CASES = [
  [auth.bearer(Boolean, { scheme: "Token" }), [{ Token: [] }], [401]],
  [tokens.bearer({ scheme: "Token" }).optional(), [{ Token: [] }, {}], [401]],
  [key({ header: "X-Key" }).or(key({ query: "key" })), [{ "x-key": [] }, { key: [] }], [400, 401]],
  [key({ cookie: "key" }).and(key({ cookie: "app:key" })), [{ key2: [], app_key: [] }], [401]],
  [tokens.bearer().or(tokens.bearer(Boolean)), [{ jwt: [] }], [401]],
  [
    tokens.bearer({ scopes: ["a"] }).and(tokens.bearer({ scopes: ["a", "b"] })),
    [{ jwt: ["a", "b"] }],
    [401, 403],
  ],
  [
    tokens.bearer({ scopes: ["a"] }).or(tokens.bearer({ scopes: ["b"] })),
    [{ jwt: ["a"] }, { jwt: ["b"] }],
    [401, 403],
  ],
  [provider.bearer(), [{ jwt: [] }], [401, 503]],
  [csrf().and(cookieSession("sid", { secret, data: anything }).read()), [{ sid: [] }], [401, 403]],
  [signedCookie("cart", { secret, data: anything }).read(), undefined, [400], ["cart"]],
  [signature.and(header("x-other")), [{ partner: [] }], [400, 401], ["x-other"]],
  [signature.optional().and(tokens.bearer()), [{ partner: [], jwt: [] }, { jwt: [] }], [400, 401]],
  [
    tokens.bearer().doc({ security: [{ oauth: { ...OAUTH, scopes: ["read"] } }, {}] }),
    [{ oauth: ["read"] }, {}],
    [401],
  ],
  [any().doc({ security: [] }), undefined, []],
];

const document = documentOf(or(...CASES.map(([guard], index) => at(`POST /${index}`).and(guard))));

test("each guard gives its requirements, scopes and error statuses", () => {
  for (const [index, [, security, statuses, names = []]] of CASES.entries()) {
    const { responses, parameters = [], ...operation } = document.paths[`/${index}`].post;
    const errors = Object.keys(responses)
      .map(Number)
      .filter((status) => status >= 400);
    assert.deepEqual(
      [operation.security, errors, parameters.map(({ name }) => name)],
      [security, statuses, names],
      `case ${index}`,
    );
  }
});

test("the 403 of csrf is listed only for the methods that it guards", () => {
  const { paths } = documentOf(csrf().and(or(at("GET /a"), at("POST /a"))));
  assert.deepEqual([403 in paths["/a"].get.responses, 403 in paths["/a"].post.responses], [false, true]);
});

test("the document is valid, and defines each scheme once", async () => {
  await assertValid(document);
  assert.deepEqual(document.components.securitySchemes, {
    Token: {
      type: "apiKey",
      in: "header",
      name: "Authorization",
      description: 'Send "Token ", then the token.',
    },
    "x-key": { type: "apiKey", in: "header", name: "x-key" },
    key: { type: "apiKey", in: "query", name: "key" },
    key2: { type: "apiKey", in: "cookie", name: "key" },
    app_key: { type: "apiKey", in: "cookie", name: "app:key" },
    jwt: { type: "http", scheme: "bearer", bearerFormat: "JWT" },
    sid: { type: "apiKey", in: "cookie", name: "sid" },
    partner: SIGNATURE,
    oauth: OAUTH,
  });
});

test("a scheme that OpenAPI does not allow is refused by name", () => {
  for (const [security, message] of [
    ["bearer", /security as an object of schemes/],
    [{ bearer: [] }, /The security scheme bearer expects a type from/],
    [{ "my key": SIGNATURE }, /a security scheme name/],
    [{ a: { type: "http" } }, /"scheme" as a string/],
    [{ a: { ...SIGNATURE, in: "body" } }, /"in" as "header"/],
    [{ a: { ...SIGNATURE, scope: [] } }, /no option "scope"/],
    [{ a: { ...SIGNATURE, scopes: "read" } }, /scopes as an array/],
  ])
    assert.throws(() => documentOf(at("GET /").doc({ security })), message);
});

test.run();
