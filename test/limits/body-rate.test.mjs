// How fast a body must come, and how fast it is taken. The test drives the server's clock, so nothing waits.
import assert from "node:assert/strict";
import { once } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { test } from "uvu";
import { body, service } from "weft-http";

const size = body.bytes().map((bytes) => bytes.length);
const { setInterval } = globalThis;
let passSecond;

test.before(() => {
  globalThis.setInterval = (check, interval) => {
    assert.equal(interval, 1000);
    passSecond = check;
    return setInterval(() => {}, interval);
  };
});
test.after(() => {
  globalThis.setInterval = setInterval;
});

/** Sends `chunk` once a second, 12 times. Gives the size that was read, or the detail of the refusal. */
async function upload(chunk, coding, minBodyRate) {
  async function* chunks() {
    for (let second = 0; second < 12; second++) {
      // A decoder needs some turns for its output.
      for (let turn = 0; turn < 50; turn++) await nextTurn();
      passSecond();
      if (chunk) yield chunk;
    }
  }
  const headers = coding ? { "content-encoding": coding } : {};
  const init = { method: "POST", headers, body: ReadableStream.from(chunks()), duplex: "half" };
  const { fetch } = service(size, { limits: { bodyTimeout: 4000, minBodyRate } });
  const answer = await (await fetch(new Request("http://a.test/", init))).json();
  return answer.detail ?? answer;
}

const stored = (length) => gzipSync(Buffer.alloc(length), { level: 0 });
const TOO_SLOW =
  "The body stopped coming, or came at less than 100 bytes a second, for longer than the limit of 4000 ms.";

test("a compressed body may outlast the timeout while it keeps coming", async () => {
  assert.equal(await upload(stored(200), "gzip", 100), 12 * 200);
});

test("bytes count as they were sent, however much they decode to", async () => {
  assert.equal(await upload(gzipSync(Buffer.alloc(1000)), "gzip", 100), TOO_SLOW);
  assert.equal(await upload(gzipSync(stored(1000)), "gzip, gzip", 100), TOO_SLOW);
});

test("with no least rate any byte is progress, and the refusal names no rate", async () => {
  assert.equal(await upload(Buffer.of(1), undefined, 0), 12);
  assert.equal(
    await upload(undefined, undefined, 0),
    "The body stopped coming for longer than the limit of 4000 ms.",
  );
});

test("a stream that is not read on holds the client back", async () => {
  const CHUNKS = 100;
  let sent = 0;
  function* chunks() {
    for (; sent < CHUNKS; sent++) yield Buffer.alloc(64 * 1024);
  }
  const pausing = body.stream().map(async (stream) => {
    await once(stream, "readable");
    for (let turn = 0; turn < 2 * CHUNKS; turn++) await nextTurn();
    return sent;
  });
  const init = { method: "POST", body: ReadableStream.from(chunks()), duplex: "half" };
  const { fetch } = service(pausing, { limits: { bodySize: Infinity } });
  const taken = await (await fetch(new Request("http://a.test/", init))).json();
  assert.ok(taken < CHUNKS / 4, `${taken} chunks were taken.`);
});

test.run();
