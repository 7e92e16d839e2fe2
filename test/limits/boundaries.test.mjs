// The exact values at which a limit starts to refuse, and the values that each limit can be set to.
import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { test } from "uvu";
import { any, body, service } from "weft-http";
import { request } from "weft-http/test";
import { open, withServer } from "../support/http.mjs";

const size = body.bytes().map((bytes) => bytes.length);

/** The status, and the detail of a refusal or the text of a success. */
async function outcomeOf(answer) {
  const response = await answer;
  return [response.status, response.ok ? await response.text() : (await response.json()).detail];
}

/** Posts `bytes` with these headers and no others, so that no length is declared unless they have one. */
function post(filter, limits, bytes, headers = {}) {
  const sent = new Request("http://a.test/", { method: "POST", headers, body: bytes });
  return outcomeOf(service(filter, { limits }).fetch(sent));
}

/** A gzip stream of `length` bytes that decodes to "a". The rest is the file name in its header. */
function paddedGzip(length) {
  const plain = gzipSync("a");
  const head = Buffer.from(plain.subarray(0, 10));
  const HAS_NAME = 8;
  head[3] |= HAS_NAME;
  return Buffer.concat([
    head,
    Buffer.alloc(length - plain.length - 1, "n"),
    Buffer.of(0),
    plain.subarray(10),
  ]);
}

test("each limit takes its least value, and refuses the one below", () => {
  for (const [name, least, most] of [
    ["urlSize", 1, Infinity],
    ["queryKeys", 0, Infinity],
    ["bodySize", 0, Infinity],
    ["encodedBodySize", 0, Infinity],
    ["bodyTimeout", 1, Infinity],
    ["minBodyRate", 0, 2 ** 30],
    ["jsonDepth", 1, 1000],
    ["formKeys", 0, Infinity],
    ["validationErrors", 1, Infinity],
  ]) {
    const limitedTo = (value) => () => service(any(), { limits: { [name]: value } });
    assert.doesNotThrow(limitedTo(least));
    assert.doesNotThrow(limitedTo(most));
    assert.throws(limitedTo(least - 1), {
      message: `The option limits.${name} expects a whole number from ${least} to ${most}, but got ${least - 1}.`,
    });
  }
  assert.throws(() => service(any(), { limits: { size: 1 } }), /The option limits has no option "size"/);
});

test("a path with no query may be as long as urlSize", async () => {
  const get = (target) => outcomeOf(request().limits({ urlSize: 5 }).path(target).reply(any()));
  assert.deepEqual(await get("/abcd"), [204, ""]);
  assert.deepEqual(await get("/abcde"), [414, "The URL is longer than the limit of 5 bytes."]);
});

for (const [name, limits, most, detail] of [
  [
    "encodedBodySize",
    { encodedBodySize: 100 },
    100,
    "The compressed body is larger than the limit of 100 bytes.",
  ],
  [
    "1% and 64 KiB more than bodySize",
    { bodySize: 1000 },
    1010 + 64 * 1024,
    "The body is larger than the limit of 1000 bytes.",
  ],
]) {
  test(`a compressed body may take ${name}, whether or not its length is declared`, async () => {
    for (const isDeclared of [true, false]) {
      const send = (length) =>
        post(size, limits, paddedGzip(length), {
          "content-encoding": "gzip",
          ...(isDeclared && { "content-length": length }),
        });
      assert.deepEqual(await send(most), [200, "1"]);
      assert.deepEqual(await send(most + 1), [413, detail]);
    }
  });
}

test("a compressed body that declares too much is refused before any of it is sent", () =>
  withServer(
    size,
    async ({ port }) => {
      const { socket, write, until } = await open(port);
      write("POST / HTTP/1.1\r\nHost: a\r\nContent-Encoding: gzip\r\nContent-Length: 101\r\n");
      write("Expect: 100-continue\r\n\r\n");
      const answer = await until(/\r\n\r\n/);
      socket.destroy();
      assert.match(answer, /^HTTP\/1.1 413 /);
    },
    { limits: { encodedBodySize: 100 } },
  ));

test("a body that is announced and not passed on is a 400, and one that is really empty is not", async () => {
  assert.deepEqual(await post(size, {}, undefined, { "content-length": 1 }), [
    400,
    "The header content-length announces a body, but the server passed none on.",
  ]);
  assert.deepEqual(await post(size, {}, undefined, { "content-length": 0 }), [200, "0"]);
  const empty = gzipSync("");
  const headers = { "content-encoding": "gzip", "content-length": empty.length };
  assert.deepEqual(await post(size, {}, empty, headers), [200, "0"]);
});

test.run();
