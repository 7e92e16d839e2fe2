// What a reader of the body is told when it cannot have the bytes.
import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { test } from "uvu";
import { any, body, service } from "weft-http";
import { open } from "../support/http.mjs";

/** Posts `text` to a service that takes three bytes. No length is declared unless `headers` has one. */
function post(filter, text, headers = {}) {
  const sent = new Request("http://a.test/", { method: "POST", headers, body: text });
  return service(filter, { limits: { bodySize: 3 } }).fetch(sent);
}

test("a stream is refused before its handler runs where the headers already call for it", async () => {
  const ignoring = body.stream().map(() => "ran");
  assert.equal((await post(ignoring, "abcd", { "content-length": "4" })).status, 413);
  assert.equal((await post(ignoring, "abc", { "content-encoding": "unknown" })).status, 415);
});

test("of two streams, the second to be read fails and is not empty", async () => {
  const both = body
    .stream()
    .and(body.stream())
    .map(async (first, second) => [
      String(await buffer(first)),
      await buffer(second).then(String, ({ message }) => message),
    ]);
  const [first, second] = await (await post(both, "abc")).json();
  assert.equal(first, "abc");
  assert.match(second, /already read as a stream/);
});

test("a stream that passes the limit with no error listener does not end the process", async () => {
  const draining = body.stream().map(async (stream) => {
    await new Promise((resolve) => stream.resume().on("close", resolve));
    return stream.errored.status;
  });
  assert.equal(await (await post(draining, "abcd")).json(), 413);
});

test("a stream that is first read after the answer says so", async () => {
  let kept;
  const keeping = body.stream().map((stream) => ((kept = stream), "ok"));
  await (await post(keeping, "abc")).text();
  await assert.rejects(buffer(kept), /cannot be read once the answer has been sent/);
});

for (const when of ["before", "while"]) {
  test(`a request that its host destroys ${when} the body is read is cut short`, async () => {
    let incoming;
    let report;
    const reported = new Promise((resolve) => (report = resolve));
    const destroy = () => new Promise((resolve) => incoming.destroy().on("close", resolve));
    const reader = any()
      .andThen(async () => (when === "before" ? await destroy() : setImmediate(destroy), "started"))
      .and(body.bytes())
      .recover(({ detail }) => (report(detail), "refused"));
    const { node } = service(reader, { limits: { bodyTimeout: 1000 } });
    const server = createServer((req, res) => node((incoming = req), res)).listen(0, "127.0.0.1");
    await once(server, "listening");
    const { socket, write } = await open(server.address().port);
    try {
      write("POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\na");
      assert.equal(await reported, "The connection closed before the body was complete.");
    } finally {
      socket.destroy();
      server.close();
    }
  });
}

test.run();
