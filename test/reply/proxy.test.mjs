// Replies that are made from a fetched response, whose body fetch has decoded.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { Readable } from "node:stream";
import * as zlib from "node:zlib";
import { test } from "uvu";
import { any, compression, method, path, reply, service } from "weft-http";
import { ask, eventually, open, withServer } from "../support/http.mjs";

const noise = (size) => createHash("shake256", { outputLength: size }).update("seed").digest();
const TEXT = Buffer.from("Grüße, world. ".repeat(5000));
const CONTENTS = {
  text: TEXT,
  digit: Buffer.from("4"),
  json: Buffer.from('{"a":1}'),
  png: Buffer.concat([Buffer.from("89504e470d0a1a0a", "hex"), noise(50_000)]),
};

const brotli = (bytes) =>
  zlib.brotliCompressSync(bytes, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 4 } });
const CODINGS = {
  gzip: zlib.gzipSync,
  deflate: zlib.deflateSync,
  br: brotli,
  "gzip, br": (bytes) => brotli(zlib.gzipSync(bytes)),
};

/** "hello" as a zstd frame with one raw block. */
const ZSTD_HELLO = Buffer.from("28b52ffd200529000068656c6c6f", "hex");

let respond;
const upstream = createServer((_, res) => respond(res));
await once(upstream.listen(0, "127.0.0.1"), "listening");
test.after(() => upstream.close().closeAllConnections());

function offer(coding, bytes, hasLength = true) {
  const headers = {
    ...(coding && { "content-encoding": coding }),
    ...(hasLength && { "content-length": bytes.length }),
  };
  respond = (res) => res.writeHead(200, { "content-type": "text/plain", ...headers }).end(bytes);
}

const WAYS = {
  itself: (from) => from,
  "new Response": (from) => new Response(from.body, from),
  "new Response of bytes": async (from) => new Response(await from.arrayBuffer(), from),
  "copied headers": (from) => new Response(from.body, { headers: new Headers(from.headers) }),
  "reply.stream": (from) => reply.stream(from.body, { headers: from.headers }),
  "reply.stream of the response": (from) => reply.stream(from.body, from),
  "a Node stream": (from) => reply.stream(from.body && Readable.fromWeb(from.body), from),
  "reply.bytes": async (from) => reply.bytes(Buffer.from(await from.arrayBuffer()), from),
};

const proxy = (way) =>
  method().map(async (method) => way(await fetch(`http://127.0.0.1:${upstream.address().port}`, { method })));
const byName = path
  .param(String)
  .and(proxy((from) => from))
  .map((name, from) => WAYS[name](from));
const framing = ({ headers }) => [headers["content-encoding"], headers["content-length"]];

test("a decoded body loses its coding and its old length", () =>
  withServer(byName, async ({ send, errors }) => {
    for (const [coding, encode] of Object.entries(CODINGS)) {
      for (const [kind, content] of Object.entries(CONTENTS)) {
        offer(coding, encode(content));
        for (const name of kind === "text" ? Object.keys(WAYS) : ["new Response"]) {
          const { headers, bytes } = await send(`/${encodeURIComponent(name)}`);
          assert.ok(!headers["content-encoding"] && bytes.equals(content), `${coding}, ${kind}, ${name}`);
        }
      }
    }
    assert.deepEqual(errors, []);
  }));

test("so does text, and a web stream with headers in a plain object", async () => {
  offer("gzip", zlib.gzipSync("hello"));
  for (const way of [
    async (from) => reply.text(await from.text(), from),
    (from) => reply.stream(from.body, { headers: Object.fromEntries(from.headers) }),
  ]) {
    const { headers, text } = await ask(proxy(way));
    assert.deepEqual([headers["content-encoding"], text], [undefined, "hello"]);
  }
});

test("it is readable under compression, and through service().fetch", async () => {
  offer("gzip", zlib.gzipSync(TEXT));
  const api = proxy(WAYS["new Response"]);
  const response = await service(api).fetch(new Request("http://localhost/"));
  assert.deepEqual([response.headers.get("content-encoding"), await response.text()], [null, String(TEXT)]);
  await withServer(api.with(compression()), async ({ url }) =>
    assert.equal(await (await fetch(url)).text(), String(TEXT)),
  );
});

test("zstd is described rightly whether or not this fetch decodes it", async () => {
  offer("zstd", ZSTD_HELLO);
  for (const way of Object.values(WAYS)) {
    const { headers, bytes } = await ask(proxy(way));
    assert.deepEqual(bytes, headers["content-encoding"] === "zstd" ? ZSTD_HELLO : Buffer.from("hello"));
  }
});

test("a body that really is encoded keeps both headers, however it is cut", async () => {
  for (const [coding, encode] of Object.entries({ ...CODINGS, unknown: (bytes) => bytes })) {
    for (const content of Object.values(CONTENTS)) {
      const bytes = encode(content);
      const headers = new Headers({ "content-encoding": coding, "content-length": bytes.length });
      const pieces = [...Array.from(bytes.subarray(0, 12), (byte) => Buffer.of(byte)), bytes.subarray(12)];
      for (const made of [
        new Response(bytes, { headers }),
        reply.stream(Readable.from(pieces), { headers }),
        reply.bytes(bytes, { headers }),
      ]) {
        const answer = await ask(any().map(() => made));
        assert.deepEqual(framing(answer), [coding, String(bytes.length)]);
        assert.ok(answer.bytes.equals(bytes));
      }
    }
  }
});

test("HEAD gives the upstream length or none", () =>
  withServer(byName, async ({ send, errors }) => {
    for (const name of Object.keys(WAYS)) {
      const lengthFor = async (...offered) => {
        offer(...offered);
        const { status, headers } = await send(`/${encodeURIComponent(name)}`, { method: "HEAD" });
        assert.deepEqual([status, headers["transfer-encoding"]], [200, undefined], name);
        return headers["content-length"];
      };
      assert.equal(await lengthFor(undefined, TEXT), String(TEXT.length), name);
      assert.equal(await lengthFor(undefined, TEXT, false), undefined, name);
      assert.ok([undefined, "25"].includes(await lengthFor("gzip", zlib.gzipSync("hello"))), name);
    }
    assert.deepEqual(errors, []);
  }));

test("an empty reply of our own still has the length 0", async () => {
  assert.equal(
    (
      await ask(
        any().map(() => reply()),
        "/",
        { method: "HEAD" },
      )
    ).headers["content-length"],
    "0",
  );
  assert.equal((await ask(any().map(() => new Response(null)))).headers["content-length"], "0");
});

/** A gzip response whose body the test writes. */
function manual() {
  const source = { cancelled: false };
  const body = new ReadableStream({
    start: (controller) => void (source.controller = controller),
    cancel: () => void (source.cancelled = true),
  });
  source.api = any().map(
    () => new Response(body, { headers: { "content-encoding": "gzip", "content-length": "25" } }),
  );
  return source;
}

test("headers do not wait long for the first bytes, and the body then agrees with them", () =>
  Promise.all(
    [Buffer.from("hello"), zlib.gzipSync("hello")].map((bytes) => {
      const { api, controller } = manual();
      return withServer(api, async ({ url }) => {
        const response = await fetch(url);
        controller.enqueue(bytes);
        controller.close();
        assert.deepEqual(
          [response.headers.get("content-encoding"), await response.text()],
          ["gzip", "hello"],
        );
      });
    }),
  ));

test("each chunk is passed on at once, and the source is stopped when the client leaves", () => {
  const source = manual();
  return withServer(source.api, async ({ port, errors }) => {
    const { write, until, socket } = await open(port);
    write("GET / HTTP/1.1\r\nhost: a\r\n\r\n");
    for (const word of ["first", "second"]) {
      source.controller.enqueue(Buffer.from(word));
      await until(new RegExp(word));
    }
    socket.destroy();
    await eventually(() => source.cancelled);
    assert.deepEqual(errors, []);
  });
});

test("a source that fails is reported, before its first bytes or after them", async () => {
  const early = manual();
  early.controller.error(new Error("Broken."));
  const { status, errors } = await ask(early.api);
  assert.deepEqual([status, errors.map(String)], [500, ["Error: Broken."]]);

  const late = manual();
  late.controller.enqueue(Buffer.from("first"));
  await withServer(late.api, async ({ url, errors }) => {
    const response = await fetch(url);
    late.controller.error(new Error("Broken."));
    await assert.rejects(response.text());
    assert.deepEqual(errors.map(String), ["Error: Broken."]);
  });
});

test.run();
