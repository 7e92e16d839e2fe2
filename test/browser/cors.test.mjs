import assert from "node:assert/strict";
import { test } from "uvu";
import { any, auth, body, cookie, cors, log, or, reject, reply } from "weft-http";
import { shareBrowser, withBrowser } from "../support/browser.mjs";
import { at } from "../support/filters.mjs";
import { withServer } from "../support/http.mjs";

shareBrowser(test);

const blank = any().map(() => reply.html("<!doctype html><title>App</title>"));

const member = auth.bearer((token) => token === "secret");

const api = or(
  at("PUT /note")
    .and(member)
    .and(body.text())
    .map((_, text) => reply.text(text, { headers: { "x-version": "2", "x-internal": "1" } })),
  at("DELETE /note").map(() => "deleted"),
  at("PUT /locked").andThen(() => reject(409, "The note is locked.")),
  at("PUT /broken").map(() => JSON.parse("{")),
  at("POST /login").map(() => reply().withCookie("name", "Zoë; x")),
  at("GET /me").and(cookie("name")),
);

const put = (token) => ({ method: "PUT", headers: { authorization: `Bearer ${token}` }, body: "Milk" });

/**
 * Opens a page on one port and serves the API on another, under the options that `policy` gives for the page's
 * origin. `call` fetches from the page, and `seen` lists what the API answered.
 */
function withPage(policy, use) {
  return withServer(blank, (site) => {
    const seen = [];
    const logged = log(({ request, status }) => seen.push(`${request.method} ${status}`));
    return withServer(api.with(cors(policy(site.url))).with(logged), (server) =>
      withBrowser(async ({ open }) => {
        const page = await open(site.url);
        await use({ seen, call: (path, init) => page.evaluate(fetchInPage, [server.url + path, init]) });
      }),
    );
  });
}

async function fetchInPage([url, init]) {
  const response = await fetch(url, init).catch(() => undefined);
  if (!response) return "blocked";
  const headers = Object.fromEntries(response.headers);
  return { status: response.status, headers, text: await response.text() };
}

test("an allowed page passes the preflight, and reads the answer and the exposed headers", () =>
  withPage(
    (origin) => ({ origins: [origin], expose: ["x-version"] }),
    async ({ call, seen }) => {
      const { status, text, headers } = await call("/note", put("secret"));
      assert.deepEqual([status, text, headers["x-version"]], [200, "Milk", "2"]);
      assert.equal(headers["x-internal"], undefined);
      assert.deepEqual(seen, ["OPTIONS 204", "PUT 200"]);
    },
  ));

test("an allowed page reads the status and body of an error", () =>
  withPage(
    (origin) => ({ origins: [origin] }),
    async ({ call }) => {
      const cases = [
        [401, "/note", put("wrong")],
        [409, "/locked", put("secret")],
        [500, "/broken", put("secret")],
        [405, "/note", { method: "PATCH" }],
        [404, "/unknown"],
      ];
      for (const [status, path, init] of cases) {
        const answer = await call(path, init);
        assert.equal(answer.status, status, path);
        assert.equal(JSON.parse(answer.text).status, status);
      }
    },
  ));

test("a page of another origin is blocked, with or without a preflight", () =>
  withPage(
    () => ({ origins: ["https://app.example"] }),
    async ({ call, seen }) => {
      assert.equal(await call("/note", put("secret")), "blocked");
      assert.equal(await call("/login", { method: "POST" }), "blocked");
      assert.deepEqual(seen, ["OPTIONS 403", "POST 403"]);
    },
  ));

test("a method or a header that is not listed stops at the preflight", () =>
  withPage(
    (origin) => ({ origins: [origin], methods: ["PUT"], headers: ["authorization"] }),
    async ({ call, seen }) => {
      assert.equal(await call("/note", { method: "DELETE" }), "blocked");
      assert.equal(await call("/note", { method: "PUT", headers: { "x-other": "1" } }), "blocked");
      assert.equal((await call("/note", put("secret"))).status, 200);
      assert.deepEqual(seen, ["OPTIONS 403", "OPTIONS 403", "OPTIONS 204", "PUT 200"]);
    },
  ));

test("with credentials, a cookie is stored and sent back", () =>
  withPage(
    (origin) => ({ origins: [origin], credentials: true }),
    async ({ call }) => {
      await call("/login", { method: "POST", credentials: "include" });
      assert.equal((await call("/me", { credentials: "include" })).text, "Zoë; x");
      assert.equal((await call("/me")).status, 400);
    },
  ));

test.run();
