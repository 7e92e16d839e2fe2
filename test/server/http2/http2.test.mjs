import assert from "node:assert/strict";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { constants } from "node:http2";
import { test } from "uvu";
import { any, body, header, or, reply, signal, wrap } from "weft-http";
import { at, spy } from "../../support/filters.mjs";
import { eventually, open, withServer } from "../../support/http.mjs";
import {
  answerOn,
  certificates,
  curl,
  levelled,
  scratch,
  stalled,
  withHttp2,
} from "../../support/transport.mjs";

const { tls } = certificates();
const answering = (answer) => any().map(() => answer);
const echo = at("POST /").and(body.text());
const version = any().with(wrap.around((request) => request.httpVersion));

test("with TLS, ALPN chooses between HTTP/2 and HTTP/1.1", () =>
  withHttp2(
    version,
    async ({ url, ask }) => {
      assert.equal((await ask()).text, "2");
      assert.equal(await curl("--http2", url), "2");
      assert.equal(await curl("--http1.1", url), "1.1");
      assert.equal(await curl("--no-alpn", url), "1.1");
    },
    { tls },
  ));

test("without TLS, one port takes prior knowledge and HTTP/1.1", () =>
  withHttp2(echo.or(version), async ({ url, port, ask }) => {
    assert.equal((await ask()).text, "2");
    assert.equal(await curl("--http2-prior-knowledge", url), "2");
    assert.equal(await curl("--http2", url), "1.1");
    const large = "x".repeat(900_000);
    assert.equal(await (await fetch(url, { method: "POST", body: large })).text(), large);

    // "P" could start either protocol.
    const { write, until } = await open(port);
    write("P");
    await ask();
    write("OST / HTTP/1.1\r\nHost: a\r\nContent-Length: 2\r\n\r\nhiGET / HTTP/1.1\r\nHost: a\r\n\r\n");
    await until(/hi.*\r\n\r\n1\.1$/s);

    const [quitter, resetter] = [await open(port), await open(port)];
    quitter.socket.end("PRI");
    resetter.socket.resetAndDestroy();
    assert.equal(await quitter.closed, "");
  }));

test("HTTP/2 is off unless asked for", async () => {
  await withServer(version, ({ url }) => assert.rejects(curl("--http2-prior-knowledge", url)));
  await withServer(version, async ({ url }) => assert.equal(await curl("--http2", url), "1.1"), { tls });
});

test("request headers read as they do over HTTP/1.1", () =>
  withHttp2(header.all(), async ({ ask, port }) => {
    const { text } = await ask({ cookie: ["a=1", "b=2"], "x-list": ["1", "2"] });
    assert.deepEqual(JSON.parse(text), { host: `127.0.0.1:${port}`, cookie: "a=1; b=2", "x-list": "1, 2" });
  }));

test("reply headers: cookies stay apart, and what is about a connection is dropped", () => {
  const headers = {
    "set-cookie": ["a=1", "b=2"],
    "content-language": ["en", "fr"],
    "x-name": " café ",
    connection: "close, X-Hop",
    "x-hop": "1",
    "keep-alive": "timeout=5",
    "proxy-connection": "close",
    "transfer-encoding": "chunked",
    upgrade: "websocket",
    te: "gzip",
  };
  return withHttp2(answering(reply.text("é", { headers })), async ({ ask, errors }) => {
    const { date, ...sent } = Object.fromEntries(Object.entries((await ask()).headers));
    assert.ok(date);
    assert.deepEqual(sent, {
      ":status": 200,
      "content-type": "text/plain; charset=utf-8",
      "content-length": "2",
      "set-cookie": ["a=1", "b=2"],
      "content-language": "en, fr",
      "x-name": "café",
    });
    assert.deepEqual(errors, []);
  });
});

test("HEAD, empty replies and errors", () => {
  const producer = stalled("a");
  const api = or(
    at("GET /text").map(() => "hello"),
    at("GET /empty").map(() => ""),
    at("GET /none").map(() => {}),
    at("GET /stream").map(() => reply.stream(producer)),
  );
  return withHttp2(api, async ({ ask, errors }) => {
    const head = await ask({ ":method": "HEAD", ":path": "/text" });
    assert.deepEqual([head.headers["content-length"], head.text], ["5", ""]);
    assert.equal((await ask({ ":method": "HEAD", ":path": "/stream" })).text, "");
    assert.ok(producer.stopped);
    assert.equal((await ask({ ":path": "/empty" })).status, 200);
    assert.equal((await ask({ ":path": "/none" })).status, 204);
    assert.equal((await ask({ ":path": "/text" }, "a")).headers.allow, "GET, HEAD");
    assert.equal((await ask({ ":method": "CONNECT", ":authority": "localhost:1" })).status, 404);
    assert.deepEqual(errors, []);
  });
});

test("100 Continue is sent only when the body is read", () =>
  withHttp2(echo, async ({ session }) => {
    const expecting = (headers) => {
      const stream = session.request({ ":method": "POST", expect: "100-continue", ...headers });
      return stream.on("continue", () => stream.end("hi"));
    };
    assert.equal((await answerOn(expecting())).text, "hi");
    for (const [headers, status] of [
      [{ ":path": "/other" }, 404],
      [{ "content-length": 2 ** 21 }, 413],
    ]) {
      const stream = expecting(headers).on("continue", () => assert.fail());
      assert.equal((await answerOn(stream)).status, status);
    }
  }));

test("a large upload that is refused still gets its answer", () =>
  withHttp2(
    echo,
    async ({ url, ask }) => {
      const large = Buffer.alloc(4 * 2 ** 20, "x");
      writeFileSync(scratch("large"), large);
      assert.equal((await ask({}, large)).status, 413);
      assert.equal((await ask({ ":path": "/other" }, large)).status, 404);
      assert.match(await curl("--data-binary", `@${scratch("large")}`, url), /"status":413/);
      assert.match(await curl("--data-binary", `@${scratch("large")}`, `${url}/other`), /"status":404/);
      assert.equal((await ask({}, "next")).text, "next");
    },
    { tls },
  ));

test("half a body never passes for a whole one", async () => {
  for (const leave of [
    (stream) => stream.destroy(),
    (stream) => stream.destroy(new Error()),
    (_, session) => session.destroy(),
  ]) {
    const reading = spy();
    const seen = [];
    const api = reading.filter
      .and(echo)
      .map((text) => seen.push(text))
      .recover(({ status }) => seen.push(status));
    await withHttp2(api, async ({ session, errors }) => {
      const stream = session.request({ ":method": "POST" }).on("error", () => {});
      stream.write("half");
      await eventually(() => reading.calls);
      leave(stream, session);
      await eventually(() => seen.length);
      assert.deepEqual([seen, errors], [[400], []]);
    });
  }
});

test("a stream is read no faster than the client takes it", () => {
  let made = 0;
  async function* chunks() {
    for (; made < 400; made++) yield Buffer.alloc(2 ** 16);
  }
  return withHttp2(answering(reply.stream(chunks())), async ({ session }) => {
    const stream = session.request();
    await once(stream, "response");
    assert.ok((await levelled(() => made)) < 50);
    assert.equal(Buffer.concat(await stream.toArray()).length, 400 * 2 ** 16);
  });
});

test("a large reply on its way does not get other requests refused", () => {
  const api = at("GET /large")
    .map(() => Buffer.alloc(30 * 2 ** 20))
    .or(answering("small"));
  return withHttp2(api, async ({ session, ask }) => {
    await once(session.request({ ":path": "/large" }), "response");
    assert.equal((await ask()).text, "small");
  });
});

test("when the client leaves, the signal fires, the producer stops and nothing is an error", async () => {
  for (const leave of [
    (stream) => stream.close(constants.NGHTTP2_CANCEL),
    (stream) => stream.close(constants.NGHTTP2_NO_ERROR),
    (stream) => stream.close(constants.NGHTTP2_INTERNAL_ERROR),
    (_, session) => session.destroy(),
  ]) {
    const producer = stalled("a");
    let left;
    const api = signal().map((given) => ((left = given), reply.stream(producer)));
    await withHttp2(api, async ({ session, errors }) => {
      const stream = session.request().on("error", () => {});
      await once(stream, "data");
      leave(stream, session);
      await eventually(() => producer.stopped && left.aborted);
      assert.deepEqual(errors, []);
    });
  }
});

test("the signal fires for a handler that still runs, and not after a whole answer", async () => {
  const signals = [];
  const waiting = at("GET /wait")
    .and(signal())
    .map((left) => signals.push(left) && once(left, "abort").then(() => "late"));
  const quick = signal().map((left) => signals.push(left) && "done");
  await withHttp2(waiting.or(quick), async ({ session, ask, errors }) => {
    await ask();
    await ask({ ":method": "HEAD" });
    const stream = session.request({ ":path": "/wait" });
    await eventually(() => signals[2]);
    stream.close(constants.NGHTTP2_CANCEL);
    await eventually(() => signals[2].aborted);
    assert.deepEqual(errors, []);
  });
  assert.deepEqual(
    signals.map(({ aborted }) => aborted),
    [false, false, true],
  );
});

test("a stream that fails is reset, and the connection goes on", () => {
  async function* failing() {
    yield "a";
    throw new Error("Broken.");
  }
  const api = at("GET /fail")
    .map(() => reply.stream(failing()))
    .or(answering("fine"));
  return withHttp2(api, async ({ ask, errors }) => {
    await assert.rejects(ask({ ":path": "/fail" }), /NGHTTP2_INTERNAL_ERROR/);
    assert.equal((await ask()).text, "fine");
    assert.deepEqual(errors.map(String), ["Error: Broken."]);
  });
});

test("an idle session is closed after keepAliveTimeout", () =>
  withHttp2(version, ({ session }) => eventually(() => session.destroyed), { keepAliveTimeout: 50 }));

test.run();
