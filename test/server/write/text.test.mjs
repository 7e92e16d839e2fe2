// Text goes out by a path of its own, so each case is checked byte for byte against the same reply as bytes.
import assert from "node:assert/strict";
import { test } from "uvu";
import { body, path, reply } from "weft-http";
import { at } from "../../support/filters.mjs";
import { ask, eventually, open, withServer } from "../../support/http.mjs";

const TEXTS = ["", "plain", "\0\x7f", "\x80", "zoë", "€😀", "lone \ud800", "x".repeat(100_000)];
const HEADERS = [
  {},
  { "x-name": "zoë" },
  { "content-disposition": 'attachment; filename="zoe"', "content-length": "1" },
  { "transfer-encoding": "chunked" },
];
const REPLIES = [200, 205, 304].flatMap((status) =>
  HEADERS.flatMap((headers) => TEXTS.map((text) => ({ status, headers, text }))),
);
const TYPE = { "content-type": "text/plain" };

const replyWithBytes = (text, init) => reply.bytes(Buffer.from(text), init);

function replying(make, isLate) {
  return path.param(Number).map((index) => {
    const { status, headers, text } = REPLIES[index];
    const answer = make(text, { status, headers: { ...TYPE, ...headers } });
    return isLate && index % 2 === 0 ? new Promise((resolve) => setImmediate(resolve, answer)) : answer;
  });
}

/** All that comes back on one connection for each of `scripts`, less the dates. */
function transcripts(filter, scripts) {
  return withServer(filter, async ({ port, errors }) => {
    const received = [];
    for (const script of scripts) {
      const { write, closed } = await open(port);
      write(script);
      received.push((await closed).replace(/^date: .*\r\n/gim, ""));
    }
    assert.deepEqual(errors, []);
    return received;
  });
}

const each = (write) => REPLIES.map((_, index) => write(index));
const CLOSING = (index) => `GET /${index} HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n`;
const pipelined = (method) => [
  each((index) => `${method} /${index} HTTP/1.1\r\nHost: a\r\n\r\n`).join("") + CLOSING(1),
];

for (const [name, scripts, isLate] of [
  ["with Connection: close", each(CLOSING)],
  ["over HTTP/1.0", each((index) => `GET /${index} HTTP/1.0\r\n\r\n`)],
  ["pipelined", pipelined("GET")],
  ["pipelined, and ready out of order", pipelined("GET"), true],
  ["for HEAD", pipelined("HEAD")],
]) {
  test(`text goes out as its bytes would: ${name}`, async () => {
    const asText = await transcripts(replying(reply.text, isLate), scripts);
    const asBytes = await transcripts(replying(replyWithBytes, isLate), scripts);
    assert.ok(asText.join().match(/HTTP\/1\.1 [23]0\d /g).length >= REPLIES.length);
    assert.deepEqual(asText, asBytes);
  });
}

for (const [name, request, isShutDown] of [
  ["with Connection: close", CLOSING(0)],
  ["over HTTP/1.0", "GET /0 HTTP/1.0\r\n\r\n"],
  ["during a shutdown", "GET /0 HTTP/1.1\r\nHost: a\r\n\r\n", true],
]) {
  test(`a large text reaches a slow reader whole, ${name}`, async () => {
    const text = `${"x".repeat(16 * 2 ** 20)}end`;
    let isAnswered = false;
    const large = at("GET /0").map(() => ((isAnswered = true), text));
    await withServer(large, async ({ port, close }) => {
      const { socket, write, closed } = await open(port);
      socket.pause();
      write(request);
      await eventually(() => isAnswered);
      const closing = isShutDown && close();
      await new Promise((resolve) => setTimeout(resolve, 20));
      socket.resume();
      assert.ok((await closed).endsWith(`\r\n\r\n${text}`));
      await closing;
    });
  });
}

test("a replacement character that the client sent is kept, and one made of invalid bytes is refused", async () => {
  const headers = { "content-type": "text/plain" };
  const post = (bytes) => ask(body.text(), "/", { headers, body: Buffer.from(bytes) });
  assert.equal((await post("a\ufffd")).text, "a\ufffd");
  for (const invalid of [[0xff], [0xc0, 0x80], [0xed, 0xa0, 0x80], [0xe2, 0x82], [0xef, 0xbf, 0xbd, 0x80]])
    assert.equal((await post(invalid)).status, 400, String(invalid));
});

test.run();
