import assert from "node:assert/strict";
import { test } from "uvu";
import { any, cors, header, or, path, post, reject, reply, timeout, wrap } from "weft-http";
import { at, spy } from "../support/filters.mjs";
import { ask } from "../support/http.mjs";
import { withHttp2 } from "../support/transport.mjs";

const APP = "https://app.example";
const OTHER = "https://other.example";
const forApp = cors({ origins: [APP] });
const forOther = cors({ origins: [OTHER] });
const ok = (route) => at(route).map(() => "ok");

const from = (origin, method = "GET") => ({ method, headers: { origin } });
const asking = (method, headers, origin = APP) => ({
  method: "OPTIONS",
  headers: {
    origin,
    "access-control-request-method": method,
    ...(headers && { "access-control-request-headers": headers }),
  },
});
const allowed = ({ status, headers }) => [status, headers["access-control-allow-origin"]];

const api = or(
  ok("GET /ok"),
  at("GET /400").and(header("x-missing")),
  at("GET /404").andThen(async () => reject()),
  at("GET /500").map(() => JSON.parse("{")),
  at("GET /later").map(async () => JSON.parse("{")),
);

test("every answer for an allowed origin carries the headers, errors included", async () => {
  const cases = { "/ok": 200, "/400": 400, "/404": 404, "/500": 500, "/later": 500, "/unknown": 404 };
  const outside = [(f) => f, (f) => or(ok("GET /x"), f), (f) => f.with(timeout(9000))];
  outside.push(
    (f) => f.with(wrap.around((_, next) => next())),
    (f) => f.recover((rejection) => rejection),
  );
  for (const surround of outside) {
    for (const [target, status] of Object.entries(cases)) {
      const answer = await ask(surround(api.with(forApp)), target, from(APP));
      assert.deepEqual(
        [...allowed(answer), answer.headers.vary],
        [status, APP, "Origin"],
        `${target} ${surround}`,
      );
    }
    assert.deepEqual(allowed(await ask(surround(api.with(forApp)), "/ok", from(APP, "PUT"))), [405, APP]);
  }
});

test("a recovered answer carries the policy of the rejection", async () => {
  const recovered = api.with(forApp).recover(() => reply.text("no", { status: 418 }));
  for (const target of ["/400", "/unknown"]) {
    assert.deepEqual(allowed(await ask(recovered, target, from(APP))), [418, APP]);
  }
});

test("an error carries the policy around the winning rejection, and no other", async () => {
  const refusing = (status) => at("GET /a").andThen(() => reject(status));
  const both = or(refusing(415).with(cors()), refusing(401).with(forApp), refusing(403).with(cors()));
  assert.deepEqual(allowed(await ask(both, "/a", from(APP))), [401, APP]);
  const closed = or(refusing(404).with(cors()), ok("GET /a"));
  assert.deepEqual(allowed(await ask(closed, "/a", from(APP))), [200, undefined]);
  const beside = or(ok("GET /public").with(cors()), refusing(401));
  assert.deepEqual(allowed(await ask(beside, "/a", from(APP))), [401, undefined]);
  assert.deepEqual(allowed(await ask(beside, "/a", from(APP, "PUT"))), [405, undefined]);
});

test("under a prefix, it covers the unknown paths there and runs no guard for them", async () => {
  const guard = spy();
  const mounted = or(ok("GET /"), path("api").and(guard.filter).and(api.with(forApp)));
  assert.deepEqual(allowed(await ask(mounted, "/api/unknown", from(APP))), [404, APP]);
  assert.deepEqual(allowed(await ask(mounted, "/unknown", from(APP))), [404, undefined]);
  assert.equal(guard.calls, 0);
});

test("another origin gets 403 and runs nothing; the server's own pages pass", async () => {
  const guard = spy();
  const guarded = guard.filter.and(ok("POST /")).with(forApp);
  const refused = await ask(guarded, "/", from(OTHER, "POST"));
  assert.deepEqual([...allowed(refused), guard.calls], [403, undefined, 0]);
  assert.match(refused.json.detail, /origin https:\/\/other.example/);
  assert.equal((await ask(guarded, "/unknown", from(OTHER))).status, 404);
  assert.equal((await ask(guarded, "/", from("null", "POST"))).status, 403);
  const own = (headers) => ask(guarded, "/", { method: "POST", headers: { host: "me.example", ...headers } });
  assert.equal((await own({ origin: "http://me.example" })).status, 200);
  assert.equal((await own({ origin: "https://proxy.example", "sec-fetch-site": "same-origin" })).status, 200);
  assert.equal((await own({ origin: "http://me.example", "sec-fetch-site": "cross-site" })).status, 403);
});

test("an allowed origin gets the same headers whether or not the reply has CORS headers of its own", async () => {
  const policy = cors({ origins: [APP], credentials: true, expose: ["x-a"] });
  for (const own of [{}, { vary: "Origin" }, { "access-control-allow-origin": "*" }]) {
    const shared = reply({ headers: own });
    const api = any().map(() => shared);
    const { headers } = await ask(api.with(policy), "/", from(APP));
    const names = ["allow-origin", "allow-credentials", "expose-headers"];
    assert.deepEqual(
      [headers.vary, ...names.map((name) => headers[`access-control-${name}`])],
      ["Origin", APP, "true", "x-a"],
    );
    assert.equal((await ask(api)).headers["access-control-allow-credentials"], undefined);
  }
});

test("with no Origin, only Vary is added, to what is there", async () => {
  const varied = any().map(() => reply({ headers: { vary: "Accept" } }));
  const answer = await ask(varied.with(cors()));
  assert.deepEqual([...allowed(answer), answer.headers.vary], [200, undefined, "Accept, Origin"]);
});

test("a preflight is answered without the filters inside, for wrapped paths only", async () => {
  const guard = spy(() => reject(401));
  const options = { origins: [APP], credentials: true, maxAge: 600, expose: ["X-Total"] };
  const guarded = guard.filter.and(ok("PUT /a")).with(cors(options));
  const answer = await ask(guarded, "/a", asking("PUT", "Authorization,x-b"));
  assert.deepEqual([...allowed(answer), guard.calls], [204, APP, 0]);
  const granted = ["methods", "headers", "credentials"].map(
    (name) => answer.headers[`access-control-allow-${name}`],
  );
  assert.deepEqual(granted, ["PUT", "authorization, x-b", "true"]);
  assert.equal(answer.headers["access-control-max-age"], "600");
  assert.equal(answer.headers["access-control-expose-headers"], "x-total");
  assert.equal((await ask(guarded, "/b", asking("PUT"))).status, 404);
  // The real request then gets a 405 that the page can read.
  assert.equal((await ask(guarded, "/a", asking("DELETE"))).status, 204);
  assert.equal((await ask(guarded, "/a", from(APP, "OPTIONS"))).status, 405);
});

test("a preflight gets the policy of the route that it asks about", async () => {
  const split = or(ok("GET /a").with(forOther), ok("PUT /a").with(forApp), ok("DELETE /a"));
  assert.deepEqual(allowed(await ask(split, "/a", asking("PUT"))), [204, APP]);
  assert.deepEqual(allowed(await ask(split, "/a", asking("PUT", "", OTHER))), [403, undefined]);
  assert.equal((await ask(split, "/a", asking("DELETE", "", OTHER))).status, 405);
});

test("a preflight passes no guard, and no method filter, that stands outside", async () => {
  assert.equal((await ask(header("x-key").and(api.with(forApp)), "/ok", asking("GET"))).status, 400);
  const effect = spy();
  assert.equal(
    (await ask(post().and(effect.filter).and(any().with(forApp)), "/", asking("POST"))).status,
    405,
  );
  assert.equal(effect.calls, 0);
});

test("lists of methods and headers are enforced", async () => {
  const strict = any().with(cors({ methods: ["get", "PUT"], headers: ["Content-Type"] }));
  const answer = await ask(strict, "/", asking("PUT", "content-type"));
  assert.deepEqual(
    [...allowed(answer), answer.headers["access-control-allow-methods"]],
    [204, "*", "GET, PUT"],
  );
  assert.match((await ask(strict, "/", asking("DELETE"))).json.detail, /method DELETE is not allowed/);
  assert.match((await ask(strict, "/", asking("PUT", "x-a"))).json.detail, /header x-a is not allowed/);
  assert.equal((await ask(strict, "/", asking("PUT", "a b"))).status, 400);
});

test("origins are normalised, or tested by a function that must give a boolean", async () => {
  const served = (origins) => ask(any().with(cors({ origins })), "/", from(APP));
  assert.deepEqual(allowed(await served(["HTTPS://App.example:443/"])), [204, APP]);
  assert.deepEqual(allowed(await served((origin) => origin.endsWith(".example"))), [204, APP]);
  assert.deepEqual(allowed(await served(async () => false)), [500, undefined]);
});

test("a policy that cannot work is refused at start-up", () => {
  assert.throws(() => cors({ credentials: true }), /needs a list of origins/);
  assert.throws(() => cors({ origins: undefined }), /origins, or "\*" for any/);
  assert.throws(() => cors({ origins: [APP], credentials: "false" }), /true or false/);
  assert.throws(() => cors({ origin: APP }), /no option "origin"/);
  assert.throws(() => cors({ origins: APP }), /origins as an array/);
  for (const origin of ["app.example", `${APP}/x`, "https://*.example", "localhost:3000"]) {
    assert.throws(() => cors({ origins: [origin] }), /an origin such as/);
  }
  assert.throws(() => cors({ headers: ["*"] }), /leave the option out/);
  assert.throws(() => cors({ maxAge: 1.5 }), /whole seconds/);
});

test("a page's own origin is known over HTTP/2, however its authority is spelt", () =>
  withHttp2(
    any()
      .map(() => "ok")
      .with(cors({ origins: ["https://other.test"] })),
    async ({ ask }) => {
      const statusOf = async (authority, origin) => (await ask({ ":authority": authority, origin })).status;
      assert.equal(await statusOf("own.test:8080", "http://own.test:8080"), 200);
      assert.equal(await statusOf("Own.test:80", "http://own.test"), 200);
      assert.equal(await statusOf("own.test:443", "https://own.test"), 200);
      assert.equal(await statusOf("own.test:8080", "http://own.test"), 403);
    },
  ));

test("a page of the same site is not a page of the same origin", async () => {
  const guard = spy();
  const guarded = guard.filter.and(ok("POST /")).with(forApp);
  for (const site of ["same-site", "cross-site", "none", "unknown"]) {
    for (const origin of ["http://blog.me.example", "http://me.example:81", "http://me.example"]) {
      const headers = { host: "me.example", origin, "sec-fetch-site": site };
      assert.equal((await ask(guarded, "/", { method: "POST", headers })).status, 403, `${site} ${origin}`);
      const preflight = {
        method: "OPTIONS",
        headers: { ...headers, "access-control-request-method": "POST" },
      };
      assert.equal((await ask(guarded, "/", preflight)).status, 403, `${site} ${origin}`);
    }
  }
  assert.equal(guard.calls, 0);
});

test("a list of methods with GET allows HEAD, and nothing else that it leaves out", async () => {
  for (const [methods, asked, expected] of [
    [["GET"], "HEAD", [204, "GET, HEAD"]],
    [["HEAD", "GET"], "HEAD", [204, "HEAD, GET"]],
    [["GET"], "GET", [204, "GET"]],
    [["GET"], "POST", [403, undefined]],
    [["HEAD"], "GET", [403, undefined]],
    [["PUT"], "HEAD", [403, undefined]],
  ]) {
    const { status, headers } = await ask(ok("GET /").with(cors({ methods })), "/", asking(asked, "x-a"));
    assert.deepEqual([status, headers["access-control-allow-methods"]], expected, `${asked} in ${methods}`);
  }
});

test.run();
