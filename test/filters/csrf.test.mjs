import assert from "node:assert/strict";
import { test } from "uvu";
import { any, csrf } from "weft-http";
import { ws } from "weft-http/ws";
import { withServer } from "../support/http.mjs";
import { wsClient } from "../support/transport.mjs";

const guard = csrf({ origins: ["https://App.example.com/"] });
const OTHER = "https://other.example";

test("an unsafe method needs the same origin, a listed one, or no browser", () =>
  withServer(
    guard.and(any()).map(() => "done"),
    async ({ send }) => {
      for (const [site, origin, status] of [
        [undefined, undefined, 200],
        ["same-origin", "https://public.example", 200],
        ["none", undefined, 200],
        ["same-site", "https://app.example.com", 200],
        ["cross-site", "https://app.example.com", 200],
        [undefined, "http://api.example.com", 200],
        [undefined, "https://api.example.com", 200],
        ["cross-site", OTHER, 403],
        ["cross-site", undefined, 403],
        ["cross-site", "http://api.example.com", 403],
        ["same-site", "https://blog.example.com", 403],
        ["unheard-of", undefined, 403],
        ["", undefined, 403],
        [undefined, OTHER, 403],
        [undefined, "null", 403],
        [undefined, "", 403],
        [undefined, "http://api.example.com:81", 403],
        [undefined, "https://app.example.com.other.example", 403],
      ]) {
        const given = Object.entries({ host: "api.example.com", "sec-fetch-site": site, origin });
        const headers = Object.fromEntries(given.filter(([, value]) => value !== undefined));
        for (const method of ["POST", "DELETE", "PURGE"])
          assert.equal((await send("/", { method, headers })).status, status, `${method} ${site} ${origin}`);
        for (const method of ["GET", "HEAD", "OPTIONS"])
          assert.equal((await send("/", { method, headers })).status, 200);
      }
    },
  ));

test("a WebSocket handshake is checked, although it is a GET", () =>
  withServer(
    guard.and(ws()).map((handshake) => handshake.accept(() => {})),
    async ({ url }) => {
      await assert.rejects(wsClient(url, [], { origin: OTHER }), /403/);
      (await wsClient(url, [], { origin: url })).close();
    },
  ));

test("bad options are refused at start-up", () => {
  assert.throws(() => csrf({ origin: [OTHER] }), /no option "origin"/);
  assert.throws(() => csrf({ origins: "*" }), /origins as an array/);
  for (const origin of ["*", "null", "https://*.example.com", `${OTHER}/path`, undefined])
    assert.throws(() => csrf({ origins: [origin] }), /csrf expects an origin/);
});

test("it is refused as a wrapper", () => {
  assert.throws(() => csrf().with(csrf), /csrf\(\) & api/);
});

test.run();
