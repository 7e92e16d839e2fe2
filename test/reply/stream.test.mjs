import { test } from "uvu";
import * as assert from "uvu/assert";
import { createReadStream } from "node:fs";
import { PassThrough, Readable } from "node:stream";
import { setImmediate as turn } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { any, header, reply, wrap } from "weft-http";
import { ask, eventually, open, withServer } from "../support/http.mjs";

const GET = "GET / HTTP/1.1\r\nHost: a\r\n\r\n";
const streaming = (chunks, init) => any().map(() => reply.stream(chunks, init));

async function* generate(...chunks) {
  yield* chunks;
}

for (const [name, make] of [
  ["a generator", (chunks) => reply.stream(chunks)],
  ["a Node stream", (chunks) => reply.stream(Readable.from(chunks))],
  ["a web stream", (chunks) => reply.stream(ReadableStream.from(chunks))],
  ["a web Response", (chunks) => new Response(ReadableStream.from(chunks))],
]) {
  test(`${name} is sent in chunks`, async () => {
    const { text, headers } = await ask(
      any().map(() => make(generate(Buffer.from("é"), Buffer.of(), Buffer.from("b")))),
    );
    assert.equal([text, headers["transfer-encoding"]], ["éb", "chunked"]);
  });

  test(`${name} waits for a slow client, and stops when it leaves`, async () => {
    const TOTAL = 4096;
    const chunk = Buffer.alloc(64 * 1024);
    let [made, stopped] = [0, false];
    async function* produce() {
      try {
        for (; made < TOTAL; made++) yield chunk;
      } finally {
        stopped = true;
      }
    }
    await withServer(
      any().map(() => make(produce())),
      async ({ port, errors }) => {
        const { socket } = await open(port);
        socket.pause().write(GET);
        await eventually(() => made > 0);
        for (let count = 0; count < TOTAL; count++) await turn();
        const held = made;
        assert.ok(held < TOTAL / 4, `${held} chunks were made for a client that read none`);
        socket.resume();
        await eventually(() => made > held);
        socket.destroy();
        await eventually(() => stopped);
        assert.equal(errors, []);
      },
    );
  });
}

test("the status and each chunk go out at once, and leaving aborts the signal", async () => {
  const source = new PassThrough();
  let signal;
  const watching = wrap.around((request, next) => (({ signal } = request), next()));
  await withServer(streaming(source).with(watching), async ({ port, errors }) => {
    const { write, until, socket } = await open(port);
    write(GET);
    await until(/200 OK/);
    source.write("first");
    await until(/first/);
    assert.not(signal.aborted);
    socket.destroy();
    await eventually(() => source.destroyed && signal.aborted);
    assert.equal(errors, []);
  });
});

test("HEAD and 304 release the stream unread", async () => {
  for (const [method, status] of [
    ["HEAD", 200],
    ["GET", 304],
  ]) {
    let cancelled = false;
    const node = new PassThrough();
    for (const source of [node, new ReadableStream({ cancel: () => void (cancelled = true) })]) {
      const answer = await ask(streaming(source, { status }), "/", { method });
      assert.equal([answer.status, answer.text], [status, ""]);
    }
    await eventually(() => cancelled && node.destroyed);
  }
});

test("a stated length is kept", async () => {
  const { headers, text } = await ask(streaming(generate("é", "b"), { headers: { "content-length": 3 } }));
  assert.equal([headers["content-length"], headers["transfer-encoding"], text], ["3", undefined, "éb"]);
});

async function* failing() {
  yield "a";
  throw new Error("Broken.");
}

for (const [name, api, message] of [
  ["a producer that throws", streaming(failing()), /Broken/],
  ["a chunk that is no text", streaming(generate("a", 1)), /strings or bytes/],
  ["too few bytes", streaming(generate("a"), { headers: { "content-length": 2 } }), /Content-Length 2/],
  [
    "too many bytes",
    streaming(generate("a", "bc"), { headers: { "content-length": 2 } }),
    /Content-Length 2/,
  ],
]) {
  test(`${name}: the connection breaks, and onError hears`, () =>
    withServer(api, async ({ send, errors }) => {
      assert.is(await send("/").catch(({ code }) => code), "ECONNRESET");
      assert.is(errors.length, 1);
      assert.match(errors[0].message, message);
    }));
}

test("a fetched Response loses the coding that fetch undid", () => {
  const upstream = any().map(() =>
    reply.bytes(gzipSync("hello"), { headers: { "content-encoding": "gzip" } }),
  );
  return withServer(upstream, async ({ url }) => {
    const { text, headers } = await ask(any().map(() => fetch(url)));
    assert.equal([text, headers["content-encoding"]], ["hello", undefined]);
  });
});

test("what is no stream is refused", () => assert.throws(() => reply.stream("a"), /an async iterable/));

test("a download with a length and a Latin-1 file name", async () => {
  const headers = { "content-length": 1, "content-disposition": 'attachment; filename="é"' };
  const answer = await ask(any().map(() => reply.stream(Readable.from(["a"]), { headers })));
  assert.equal([answer.text, answer.headers["content-disposition"]], ["a", headers["content-disposition"]]);
});

test("a streamed reply that is sent twice is reported, not empty", () => {
  const once = reply.stream(
    (async function* () {
      yield "a";
    })(),
  );
  return withServer(
    any().map(() => once),
    async ({ send, errors }) => {
      await send("/");
      assert.equal([(await send("/")).status, errors.length], [500, 1]);
    },
  );
});

test("a stream that has already failed is a 500", async () => {
  const api = any().map(() => reply.stream(new PassThrough().destroy(new Error("Broken."))));
  assert.is((await ask(api)).status, 500);
});

test("a file stream is sent once it is open, and one that cannot open is a 500", async () => {
  const file = (name) => any().map(() => reply.stream(createReadStream(name)));
  assert.match((await ask(file(import.meta.filename))).text, "once it is open");
  const { status, errors } = await ask(file(`${import.meta.filename}.missing`));
  assert.equal([status, errors.map(({ code }) => code)], [500, ["ENOENT"]]);
});

test("a stream that a later rejection drops is released, unless another arm may send it", async () => {
  let source;
  const streaming = any().map(() => reply.stream((source = Readable.from(["a"]))));
  const refused = streaming.and(header("x-missing"));
  for (const filter of [
    refused,
    refused.or(any()),
    refused.recover(() => 1),
    refused.with(wrap.around((_, next) => next())),
  ]) {
    await ask(filter);
    await eventually(() => source.destroyed);
  }
  assert.is(
    (
      await ask(
        streaming.branch(
          (p) => p.and(header("x-missing")),
          (p) => p,
        ),
      )
    ).text,
    "a",
  );
});

test.run();
