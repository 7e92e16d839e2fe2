// On workerd, setTimeout and setInterval give numbers, which have no unref.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { test } from "uvu";
import { any, service } from "weft-http";
import { file } from "weft-http/fs";
import { sse } from "weft-http/sse";
import { put } from "./site.mjs";

async function textWithNumberTimers(filter) {
  const { setTimeout, setInterval } = globalThis;
  globalThis.setTimeout = (...args) => Number(setTimeout(...args));
  globalThis.setInterval = (...args) => Number(setInterval(...args));
  try {
    return await (await service(filter).fetch(new Request("http://a.test/"))).text();
  } finally {
    Object.assign(globalThis, { setTimeout, setInterval });
  }
}

test("a file is streamed where timers are numbers", async () => {
  const content = "x".repeat(200_000);
  assert.equal(await textWithNumberTimers(file(put("long.txt", content))), content);
});

test("an event stream is kept alive where timers are numbers", async () => {
  async function* events() {
    await sleep(30);
    yield { data: "a" };
  }
  const api = any().map(() => sse(events(), { keepAlive: { interval: 1 } }));
  assert.match(await textWithNumberTimers(api), /^(: \n\n)+data: a\n\n$/);
});

test.run();
