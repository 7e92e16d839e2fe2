import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "uvu";
import { any, cors, get, header, log, path, post, reject, signal, timeout, wrap } from "weft-http";
import { openapi } from "weft-http/openapi";
import { ask, eventually, withServer } from "../support/http.mjs";

const at = (method, name) => method().and(path(name)).and(path.end());
const login = at(post, "login").map(() => "in");
const logout = at(post, "logout").map(() => "out");
const health = at(get, "health").map(() => "ok");
const POST = { method: "POST" };

function limiter(limit) {
  const seen = [];
  const wrapper = wrap.matched((request, next) =>
    seen.push(request.path) > limit ? reject(429).withHeader("retry-after", 7) : next(),
  );
  return { seen, wrapper };
}

const INSIDE = {
  "a route": login,
  "a route in wrap.around": login.with(wrap.around((_, next) => next())),
  "a route with recover": login.recover((rejection) => rejection),
  "a route with cors": login.with(cors()),
};

for (const [name, inner] of Object.entries(INSIDE)) {
  test(`around ${name}, only that route's requests count`, async () => {
    const { seen, wrapper } = limiter(1);
    await withServer(inner.with(wrapper).or(health), async ({ send }) => {
      assert.equal((await send("/login", POST)).text, "in");
      const limited = await send("/login", POST);
      assert.deepEqual([limited.status, limited.headers["retry-after"]], [429, "7"]);
      assert.equal((await send("/health")).text, "ok");
      assert.equal((await send("/nowhere")).status, 404);
      const wrongMethod = await send("/login");
      assert.deepEqual([wrongMethod.status, wrongMethod.headers.allow], [405, "POST"]);
      const headers = { origin: "https://a.example", "access-control-request-method": "POST" };
      const preflight = await send("/login", { method: "OPTIONS", headers });
      assert.equal(preflight.status, name.endsWith("cors") ? 204 : 405);
      assert.deepEqual(seen, ["/login", "/login"]);
    });
  });
}

test("it runs once, before a guard over several routes, and a guard before it is skipped for a 404", async () => {
  const { seen, wrapper } = limiter(9);
  const declining = at(post, "logout").andThen(() => reject(403));
  const inner = header("x-key").and(login.or(declining).or(logout));
  await withServer(header("x-outer").and(inner.with(wrapper)), async ({ send }) => {
    assert.equal((await send("/nowhere")).status, 404);
    assert.equal((await send("/login", { ...POST, headers: { "x-outer": "1" } })).status, 400);
    assert.equal((await send("/logout", { ...POST, headers: { "x-outer": "1", "x-key": "1" } })).text, "out");
    assert.deepEqual(seen, ["/login", "/logout"]);
  });
});

test("a path that is and-ed on after it must match too", async () => {
  const { seen, wrapper } = limiter(9);
  await withServer(any().with(wrapper).and(login).or(health), async ({ send }) => {
    assert.equal((await send("/health")).text, "ok");
    assert.equal((await send("/login", POST)).text, "in");
    assert.deepEqual(seen, ["/login"]);
  });
});

const slow = signal().map((aborted) => once(aborted, "abort").then(() => "late"));

test("a transaction inside a timeout rolls back once the 503 is sent, and commits otherwise", async () => {
  const ends = [];
  const atomic = wrap.matched(async (_, next) => {
    try {
      const outcome = await next();
      ends.push("commit");
      return outcome;
    } catch (error) {
      ends.push(`rollback ${error.name}`);
      throw error;
    }
  });
  await withServer(health.or(slow).with(atomic).with(timeout(20)), async ({ send, errors }) => {
    assert.equal((await send("/health")).status, 200);
    assert.equal((await send("/slow")).status, 503);
    await eventually(() => ends.length === 2);
    assert.deepEqual(ends, ["commit", "rollback TimeoutError"]);
    assert.deepEqual(errors, []);
  });
});

test("wrap.around still gets the late reply, and can see the timeout", async () => {
  const seen = [];
  const watching = wrap.around(async (_, next, context) => {
    seen.push(context.timedOut, context.signal.aborted);
    const outcome = await next();
    seen.push(outcome.body, context.timedOut, context.signal.reason.name);
    return outcome;
  });
  assert.equal((await ask(slow.with(watching).with(timeout(5)), "/")).status, 503);
  await eventually(() => seen.length === 5);
  assert.deepEqual(seen, [false, false, "late", true, "TimeoutError"]);
});

test("a log and cors inside wrappers see the 503 of a timeout outside them", async () => {
  const [around, matched] = [wrap.around, wrap.matched].map((make) => make((_, next) => next()));
  for (const wrappers of [[around], [matched], [around, timeout(60_000), matched]]) {
    const statuses = [];
    const inner = slow.with(cors()).with(log(({ status }) => statuses.push(status)));
    const api = wrappers.reduce((filter, wrapper) => filter.with(wrapper), inner).with(timeout(1));
    const { status, headers, errors } = await ask(api, "/", { headers: { origin: "https://a.example" } });
    assert.deepEqual(
      [status, headers["access-control-allow-origin"], statuses, errors],
      [503, "*", [503], []],
    );
  }
});

test("under an optional filter it runs only where that filter's path matches", async () => {
  const { seen, wrapper } = limiter(9);
  const api = path("v2").with(wrapper).optional().and(health);
  for (const target of ["/health", "/v2/health"]) assert.equal((await ask(api, target)).text, "ok");
  assert.equal((await ask(api, "/v2/other")).status, 404);
  assert.deepEqual(seen, ["/v2/health"]);
});

test("it runs for a fallback that is taken only because of a later path filter", async () => {
  const { seen, wrapper } = limiter(9);
  const api = get()
    .map(() => "home")
    .fallback(login)
    .with(wrapper)
    .and(path.end());
  assert.equal((await ask(api, "/login", POST)).text, "in");
  assert.deepEqual(seen, ["/login"]);
});

test("what a wrapper declares is in the document, for its own routes only", () => {
  const limited = wrap.matched((_, next) => next(), {
    responses: { 304: "Cached.", 429: { description: "Slow down.", headers: { "retry-after": "Seconds." } } },
    headers: { ratelimit: "What is left." },
  });
  const api = login.with(limited).doc({ responses: { 429: "Too many sign-ins." } });
  const { paths } = openapi(api.or(health), { title: "t", version: "1" });
  const { responses } = paths["/login"].post;
  assert.equal(responses[429].description, "Too many sign-ins.");
  assert.deepEqual(Object.keys(responses[429].headers), ["ratelimit", "retry-after"]);
  assert.ok("application/problem+json" in responses[429].content);
  assert.deepEqual([responses[304].description, responses[304].content], ["Cached.", undefined]);
  assert.deepEqual(Object.keys(responses.default.headers), ["ratelimit"]);
  assert.doesNotMatch(JSON.stringify(paths["/health"]), /429|ratelimit/);
});

test("bad arguments are refused by name", () => {
  const pass = (_, next) => next();
  assert.throws(() => wrap.matched("x"), /wrap\.matched/);
  assert.throws(() => wrap.matched(pass, { status: 429 }), /status/);
  assert.throws(() => wrap.matched(pass, { responses: { busy: "x" } }), /busy/);
  assert.throws(() => wrap.around(pass, { headers: ["etag"] }), /descriptions by name/);
});

test.run();
