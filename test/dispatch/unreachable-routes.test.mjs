import assert from "node:assert/strict";
import fc from "fast-check";
import { test } from "uvu";
import { and, any, auth, body, get, header, int, log, method, or, path, post, service } from "weft-http";
import { request } from "weft-http/test";
import { at, spy } from "../support/filters.mjs";
import { withServer } from "../support/http.mjs";
import { build, numbered, requests, specs } from "./specs.mjs";

let heard = [];
process.removeAllListeners("warning");
process.on("warning", ({ code, message }) => code === "WEFT_UNREACHABLE_ROUTE" && heard.push(message));

/** Each report as "later < earlier". */
async function reports(filter, start = service) {
  heard = [];
  await start(filter);
  await new Promise(setImmediate);
  return heard.map((text) =>
    /^The route (.*) can never be reached: (.*) comes first/.exec(text).slice(1).join(" < "),
  );
}

const item = (parser, name = "id") => and(get(), path("a"), path.param(parser, name), path.end());
const ok = (filter) => filter.map(() => "ok");
const bearer = auth.bearer(String);

const SHADOWED = [
  [or(ok(at("GET /a")), at("GET /b"), ok(at("GET /a"))), "GET /a < GET /a"],
  [or(ok(item(String, "name")), at("GET /a/new")), "GET /a/new < GET /a/{name}"],
  [or(item(Number), item(int, "n")), "GET /a/{n} < GET /a/{id}"],
  [or(item(int), at("GET /a/1")), "GET /a/1 < GET /a/{id}"],
  [or(ok(path("a")).with(log()), at("PUT /a/b")), "PUT /a/b < /a/.."],
  [or(ok(any()), at("GET /a")), "GET /a < /.."],
  [or(get().and(path.tail("all")), at("GET /a/b")), "GET /a/b < GET /{*all}"],
  [or(at("GET /a"), at("HEAD /a")), "HEAD /a < GET /a"],
  [or(at("GET /a").and(method()).and(body.limit(1)), at("GET /a").and(header("x"))), "GET /a < GET /a"],
  [
    bearer
      .and(path("v1"))
      .and(or(at("GET /a"), at("GET /a")))
      .and(header("x")),
    "GET /v1/a < GET /v1/a",
  ],
];

const REACHABLE = [
  or(at("GET /a/new"), item(String)),
  or(item(int), at("GET /a/new"), item(Number), item(String)),
  or(
    item((text) => text),
    at("GET /a/new"),
  ),
  or(at("GET /a"), at("POST /a"), path("a")),
  or(at("HEAD /a"), at("GET /a")),
  or(
    at("GET /a").andThen(() => 1),
    at("GET /a"),
  ),
  or(bearer.and(at("GET /a")), bearer.and(at("GET /a"))),
  or(at("POST /a").and(body.text()), at("POST /a")),
  or(path("a"), path("a").and(path("b"))).and(path.end()),
  or(at("POST /a").fallback(get()), at("GET /a")),
  or(
    at("GET /a").recover((rejection) => rejection),
    at("GET /b"),
  ),
  or(
    any()
      .or(path("a"))
      .and(or(header("x").and(path("a")).and(path.end()), path.end())),
    post().and(path("a")).and(path.end()),
  ),
];

for (const [filter, report] of SHADOWED) {
  test(`reported: ${report}`, async () => assert.deepEqual(await reports(filter), [report]));
}

test("serve reports too, and still starts", async () => {
  const serving = (filter) =>
    withServer(filter, async ({ send }) => assert.equal((await send("/a")).text, "ok"));
  assert.deepEqual(await reports(SHADOWED[0][0], serving), ["GET /a < GET /a"]);
});

test("a route that some request reaches is not reported", async () => {
  for (const filter of REACHABLE) assert.deepEqual(await reports(filter), [], filter.label());
});

test("over random filters, a reported route never runs", async () => {
  let reported = 0;
  const headers = requests.map((each) => Object.entries(each.headers));
  const targets = fc.constantFrom("GET /a", "POST /a", "GET /a/b", "GET /1", "GET /", "HEAD /b/1");
  const property = fc.asyncProperty(
    specs,
    targets,
    fc.array(headers, { minLength: 4, maxLength: 4 }),
    async (spec, target, sets) => {
      const earlier = build(numbered(spec), () => {});
      const reached = spy();
      const api = earlier.or(at(target).and(reached.filter));
      if ((await reports(earlier)).length === (await reports(api)).length) return;
      reported++;
      const [name, address] = target.split(" ");
      for (const set of sets) {
        const asking = set.reduce((made, pair) => made.header(...pair), request().method(name).path(address));
        await asking.reply(api);
      }
      assert.equal(reached.calls, 0);
    },
  );
  const numRuns = Number(process.env.PROPERTY_RUNS ?? 1500);
  await fc.assert(property, { seed: Number(process.env.PROPERTY_SEED ?? 20261221), numRuns });
  assert.ok(reported > numRuns / 20, `only ${reported} reports`);
});

test.run();
