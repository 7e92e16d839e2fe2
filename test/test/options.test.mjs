import assert from "node:assert/strict";
import { test } from "uvu";
import { any } from "weft-http";
import { request } from "weft-http/test";

test("a test request refuses an unknown option by name", async () => {
  const api = any().map(() => "ok");
  await assert.rejects(request().reply(api, { onErorr() {} }), /reply has no option "onErorr"/);
  await assert.rejects(request().websocket(api, { protocol: "a" }), /websocket has no option "protocol"/);
  assert.throws(() => request().limits({ bodySzie: 1 }), /has no option "bodySzie"/);
});

test.run();
