// In memory. test/services/rate-limit.test.mjs has the shared store.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { any, body, cors, header, int, path, reject, reply, service } from "weft-http";
import { openapi } from "weft-http/openapi";
import { rateLimit } from "weft-http/rate-limit";
import { at } from "../support/filters.mjs";
import { ask, withServer } from "../support/http.mjs";
import { scratch } from "../support/transport.mjs";

const once = (options) => rateLimit({ limit: 1, seconds: 60, ...options });
const home = at("GET /").map(() => "home");
const from = (address) => ["/", { headers: { "x-forwarded-for": address } }];
const BEHIND_PROXY = { proxy: { trust: 1 } };

function statuses(api, requests, options) {
  async function sendEach({ send }) {
    const seen = [];
    for (const each of requests) seen.push((await send(...[each].flat())).status);
    return seen;
  }
  return withServer(api, sendEach, options);
}

test("only the wrapped route counts, and its 429 says when to retry", async () => {
  let calls = 0;
  const login = at("POST /login").map(() => ++calls);
  const api = login.with(rateLimit({ limit: 2, seconds: 60 })).or(at("GET /health").map(() => "ok"));
  await withServer(api, async ({ send }) => {
    for (const [target, status] of Object.entries({ "/health": 200, "/login": 405, "/other": 404 }))
      assert.equal((await send(target)).status, status);
    const answers = await Promise.all([1, 2, 3, 4].map(() => send("/login", { method: "POST" })));
    assert.deepEqual(answers.map(({ status }) => status).sort(), [200, 200, 429, 429]);
    const { headers, json } = answers.find(({ status }) => status === 429);
    assert.ok(headers["retry-after"] > 0 && headers["retry-after"] <= 60);
    assert.equal(json.detail, `Too many requests. Try again in ${headers["retry-after"]} s.`);
    assert.equal((await send("/health")).status, 200);
    assert.equal(calls, 2);
  });
});

test("Retry-After rounds up, and the next window starts afresh", async () => {
  const { now } = Date;
  let time = now();
  Date.now = () => time;
  try {
    await withServer(home.with(once()), async ({ send }) => {
      await send();
      time += 58_500;
      assert.equal((await send()).headers["retry-after"], "2");
      time += 1500;
      assert.equal((await send()).status, 200);
    });
  } finally {
    Date.now = now;
  }
});

test("what recover or cors answers in place of a route is not counted", async () => {
  const preflight = { origin: "https://a.example", "access-control-request-method": "GET" };
  const asked = ["/", { method: "OPTIONS", headers: preflight }];
  const api = home.recover(() => reply.text("", { status: 404 })).with(cors());
  const requests = ["/a", "/b", asked, asked, "/", "/"];
  assert.deepEqual(await statuses(api.with(once()), requests), [404, 404, 204, 204, 200, 429]);
});

test("the 429 is final, and requests that the route refuses count too", async () => {
  const wrong = at("GET /").andThen(() => reject(401));
  assert.deepEqual(await statuses(wrong.with(once()).or(home), ["/", "/"]), [200, 429]);
  const recovered = home.with(once()).recover(() => "recovered");
  assert.deepEqual(await statuses(recovered, ["/", "/"]), [200, 429]);
});

test("routes share one limiter's counts, and a request counts once", async () => {
  const shared = rateLimit({ limit: 2, seconds: 60 });
  const declined = at("GET /").andThen(() => reject());
  const api = declined.with(shared).or(home.with(shared)).or(at("GET /b").with(shared));
  assert.deepEqual(await statuses(api, ["/", "/b", "/"]), [200, 204, 429]);
});

test("the values pass through", async () => {
  const api = path.param(int).and(path.param(int).with(once()));
  const { json } = await ask(
    api.map((...values) => values),
    "/1/2",
  );
  assert.deepEqual(json, [1, 2]);
});

test("a forwarded address counts only from a trusted proxy", async () => {
  const requests = ["192.0.2.1", "192.0.2.2", "192.0.2.9, 192.0.2.1"].map(from);
  assert.deepEqual(await statuses(home.with(once()), requests), [200, 429, 429]);
  assert.deepEqual(await statuses(home.with(once()), requests, BEHIND_PROXY), [200, 200, 429]);
});

test("an IPv6 client is its network, however the address is written", async () => {
  const requests = ["2001:db8:0:100::1", "2001:DB8:0:1ff:a:b:c:d", "2001:db8:0:200::1"].map(from);
  assert.deepEqual(await statuses(home.with(once()), requests, BEHIND_PROXY), [200, 429, 200]);
  for (const [address, ipv6Prefix, key] of [
    ["2001:0db8:0:1ff::1", 64, "2001:db8:0:1ff::/64"],
    ["2001:db8:0:1ff::1", 61, "2001:db8:0:1f8::/61"],
    ["2001:db8::1.2.3.4", 128, "2001:db8::102:304/128"],
    ["fe80::1%eth0", undefined, "fe80::/56"],
    ["::", undefined, "::/56"],
    ["::ffff:c000:201", undefined, "192.0.2.1"],
    ["64:ff9b::192.0.2.1", undefined, "192.0.2.1"],
  ]) {
    const extracted = ({ send }) => send(...from(address));
    assert.equal((await withServer(rateLimit.address({ ipv6Prefix }), extracted, BEHIND_PROXY)).text, key);
  }
});

test("an unknown address is a 500 that says what to set", async () => {
  const errors = [];
  const { fetch } = service(home.with(once()), { ...BEHIND_PROXY, onError: (error) => errors.push(error) });
  assert.equal((await fetch(new Request("http://a.example/"))).status, 500);
  assert.match(errors[0].message, /cannot tell the client's address.*option proxy.*a key/);
  assert.equal((await fetch(new Request("http://a.example/", from("192.0.2.1")[1]))).status, 200);
});

test("any filter can be the key, and it fails closed", async () => {
  const as = (key) => ["/", { headers: { "x-key": key } }];
  const byHeader = home.with(once({ key: header("x-key") }));
  assert.deepEqual(await statuses(byHeader, [as("a"), as("b"), as("a"), "/"]), [200, 200, 429, 400]);
  const echo = body.text().with(once({ key: body.text() }));
  assert.equal((await ask(echo, "/", { body: "ada" })).text, "ada");
  for (const key of [header.optional("x-key"), any().map(() => ({})), any(), path.full().and(path.full())]) {
    const { status, errors } = await ask(home.with(once({ key })), "/");
    assert.equal(status, 500);
    assert.match(errors[0].message, /its key to extract one string or number/);
  }
});

test("the document has the 429 and the key's input on limited routes only", () => {
  const store = { client: { status: "wait", defineCommand() {} }, name: "a", whenDown: "refuse" };
  const api = home
    .with(once({ key: header("x-key") }))
    .or(at("GET /open"))
    .or(at("GET /shared").with(once({ store })));
  const { paths } = openapi(api, { title: "", version: "" });
  const { responses, parameters } = paths["/"].get;
  assert.deepEqual(Object.keys(responses[429].headers), ["retry-after"]);
  assert.ok(responses[429].content["application/problem+json"]);
  assert.equal(parameters[0].name, "x-key");
  assert.deepEqual(Object.keys(paths["/open"].get.responses), ["204"]);
  assert.deepEqual(Object.keys(paths["/shared"].get.responses), ["204", "429", "503"]);
});

test("bad options are refused by name", () => {
  const client = { isOpen: false, eval() {} };
  for (const [options, message] of [
    [{ max: 5 }, /no option "max"/],
    [{ limit: 0 }, /limit as a whole number/],
    [{ seconds: 0.5 }, /seconds as a whole number/],
    [{ seconds: 30 * 86_400 }, /from 1 to 2147483/],
    [{ key: () => "a" }, /key as a filter/],
    [{ store: client }, /{ client, name/],
    [{ store: { client: "redis://localhost", name: "a" } }, /ioredis, iovalkey or redis/],
    [{ store: { client } }, /a name/],
    [{ store: { client, name: "a", whenDown: "open" } }, /whenDown as/],
    [{ store: { client, name: "a", timeout: 0 } }, /timeout as/],
  ])
    assert.throws(() => once(options), message);
  assert.throws(() => home.with(rateLimit), /as in api.with\(rateLimit\(/);
  assert.throws(() => rateLimit.address({ ipv6Prefix: 129 }), /from 1 to 128/);
});

test("a missing library is named", () => {
  const copy = scratch("runtime");
  cpSync(join(import.meta.dirname, "../../dist/runtime"), copy, { recursive: true });
  const { stderr } = spawnSync(process.execPath, [join(copy, "rate-limit/index.js")], { encoding: "utf8" });
  assert.match(stderr, /weft-http\/rate-limit needs the package .* "npm install rate-limiter-flexible"/);
});

test.run();
