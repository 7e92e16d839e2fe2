// The edges of a CORS policy: unusual origins, lists in headers, and options that cannot work.
import assert from "node:assert/strict";
import { test } from "uvu";
import { any, cors, reply, service } from "weft-http";
import { openapi } from "weft-http/openapi";
import { request } from "weft-http/test";
import { at } from "../support/filters.mjs";

const APP = "https://app.example";
const ok = any().map(() => "ok");

const from = (origin) => request().header("origin", origin);
const asking = (method) => from(APP).method("OPTIONS").header("access-control-request-method", method);

test("a request with no Origin passes a list of origins, and is not put to a test of origins", async () => {
  for (const origins of [[APP], [], (origin) => assert.fail(`Asked about ${origin}.`)]) {
    const { status, headers } = await request().reply(ok.with(cors({ origins })));
    assert.deepEqual([status, headers.get("access-control-allow-origin")], [200, null]);
  }
});

test("the origin of an app or an extension can be listed", async () => {
  for (const origin of ["capacitor://localhost", "chrome-extension://abcdefgh"]) {
    const { status, headers } = await from(origin).reply(ok.with(cors({ origins: [origin] })));
    assert.deepEqual([status, headers.get("access-control-allow-origin")], [200, origin]);
  }
});

test("without Sec-Fetch-Site, a page is the server's own only with its port, and never on http for https", async () => {
  const { fetch } = service(ok.with(cors({ origins: [APP] })));
  for (const [url, origin, status] of [
    ["https://own.test/", "https://own.test", 200],
    ["https://own.test/", "http://own.test", 403],
    ["https://own.test:4430/", "https://own.test:4430", 200],
    ["https://own.test:4430/", "https://own.test0", 403],
  ]) {
    assert.equal(
      (await fetch(new Request(url, { headers: { origin } }))).status,
      status,
      `${origin} to ${url}`,
    );
  }
});

test("no page is the server's own where the host is empty or cannot be read", async () => {
  for (const host of ["", "own.test:99999"]) {
    const { status } = await from(`http://${host}`)
      .header("host", host)
      .reply(ok.with(cors({ origins: [APP] })));
    assert.equal(status, 403, host);
  }
});

test("a 403 is documented only where an origin can be refused", () => {
  for (const [origins, statuses] of [
    ["*", ["default"]],
    [[APP], ["403", "default"]],
  ]) {
    const api = at("GET /a").and(ok).with(cors({ origins }));
    const { paths } = openapi(api, { title: "Test", version: "1" });
    assert.deepEqual(Object.keys(paths["/a"].get.responses), statuses);
  }
});

test("the headers that a preflight asks for may have spaces around them", async () => {
  const { status, headers } = await asking("PUT")
    .header("access-control-request-headers", "X-A , x-b,\tx-c")
    .reply(ok.with(cors()));
  assert.deepEqual([status, headers.get("access-control-allow-headers")], [204, "x-a, x-b, x-c"]);
});

test("the answer to a preflight varies by all that was asked", async () => {
  const { headers } = await asking("PUT").reply(ok.with(cors()));
  assert.equal(headers.get("vary"), "Access-Control-Request-Method, Access-Control-Request-Headers, Origin");
});

test("a preflight may ask for HEAD where no methods are listed", async () => {
  const { status, headers } = await asking("HEAD").reply(ok.with(cors()));
  assert.deepEqual([status, headers.get("access-control-allow-methods")], [204, "HEAD"]);
});

test("a malformed preflight is told so", async () => {
  const response = await asking("P T").reply(ok.with(cors()));
  assert.deepEqual(
    [response.status, (await response.json()).detail],
    [400, "The preflight names a malformed method or header."],
  );
});

test("a maxAge of zero is sent, which stops a browser from keeping the answer", async () => {
  const { headers } = await asking("PUT").reply(ok.with(cors({ maxAge: 0 })));
  assert.equal(headers.get("access-control-max-age"), "0");
});

test("exposed headers are sent as a list", async () => {
  const { headers } = await from(APP).reply(ok.with(cors({ expose: ["X-A", "X-B"] })));
  assert.equal(headers.get("access-control-expose-headers"), "x-a, x-b");
});

test("a reply cannot grant credentials that the policy does not", async () => {
  const own = { "x-first": "1", "access-control-allow-credentials": "true" };
  const granting = any().map(() => reply({ headers: own }));
  const { headers } = await from(APP).reply(granting.with(cors({ origins: [APP] })));
  assert.deepEqual(
    ["allow-origin", "allow-credentials"].map((name) => headers.get(`access-control-${name}`)),
    [APP, null],
  );
});

test("a test of origins that gives no boolean is reported by name", async () => {
  const messages = [];
  await from(APP).reply(ok.with(cors({ origins: () => "yes" })), {
    onError: ({ message }) => messages.push(message),
  });
  assert.equal(messages[0], 'cors expects its test of origins to give a boolean, but got "yes".');
});

test("an option that cannot work is refused with its name and its value", () => {
  for (const [options, message] of [
    [{ methods: "GET" }, 'cors expects methods as an array, but got "GET".'],
    [{ headers: "x-a" }, 'cors expects headers as an array, but got "x-a".'],
    [{ expose: "x-a" }, 'cors expects expose as an array, but got "x-a".'],
    [{ methods: ["GET, PUT"] }, 'cors expects a method such as "PUT", but got "GET, PUT".'],
    [{ headers: ["x a"] }, /^cors .*"x a"/],
    [{ origins: [new URL(APP)] }, /^cors expects an origin .* but got an instance of URL\.$/],
    [{ origins: undefined }, 'cors expects origins, or "*" for any, but got undefined.'],
    [{ credentials: 0 }, "cors expects credentials as true or false, but got 0."],
    [{ maxAge: -1 }, "cors expects maxAge in whole seconds, but got -1."],
    [{ origin: APP }, /^cors has no option "origin"/],
  ]) {
    assert.throws(() => cors(options), { name: "TypeError", message });
  }
});

test.run();
