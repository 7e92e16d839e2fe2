import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { test } from "uvu";
import { any, body, header, or, reply, signal } from "weft-http";
import { ws } from "weft-http/ws";
import { at } from "../../support/filters.mjs";
import { eventually, open, withServer } from "../../support/http.mjs";
import { certificates, curl, stalled } from "../../support/transport.mjs";

const { tls } = certificates();
const GET = "GET / HTTP/1.1\r\nHost: a\r\n\r\n";
const hello = any().map(() => "hello");

const withWebSocket = or(
  at("GET /ws")
    .and(ws())
    .map(({ accept }) => accept(() => {})),
  at("POST /").and(body.text()),
  at("GET /").and(header("upgrade")),
);

test("curl's offer of h2c is served as HTTP/1.1, body included, beside WebSocket routes", () =>
  withServer(withWebSocket, async ({ url }) => {
    assert.equal(await curl("--http2", "-w", " %{http_version}", url), "h2c 1.1");
    assert.equal(await curl("--http2", "-d", "hi", url), "hi");
    assert.equal(await curl("--http2", "-d", "hi", "-H", "Transfer-Encoding: chunked", url), "hi");
    assert.equal(await curl("--http2", "-d", "hi", "-H", "Expect: 100-continue", url), "hi");
    assert.match(await curl("--http2", `${url}/ws`), /"status":426/);
  }));

test("any other offer is too, and the connection can be used again", () =>
  withServer(withWebSocket, async ({ port, send }) => {
    const { write, until } = await open(port);
    for (const [index, offer] of ["h2c", "TLS/1.2", "websocket", "a, b"].entries()) {
      write(
        `POST / HTTP/1.1\r\nHost: a\r\nConnection: Upgrade\r\nUpgrade: ${offer}\r\nContent-Length: 5\r\n\r\nbo`,
      );
      const large = "x".repeat(500_000);
      const headers = { connection: "Upgrade", upgrade: offer };
      assert.equal((await send("/", { headers, body: [large, large] })).text.length, 1_000_000);
      assert.equal((await send("/", { headers })).text, offer);
      write(`dy${index}`);
      await until(new RegExp(`body${index}$`));
    }
  }));

test("when a pipelining client leaves, every signal fires and every producer stops", () => {
  const started = [];
  const warnings = [];
  process.on("warning", (warning) => warnings.push(warning));
  const api = signal().map((left) => {
    const producer = stalled("a");
    // Some replies are ready before the client leaves, and some only after.
    if (started.push({ left, producer }) % 2 === 1) return reply.stream(producer);
    return new Promise((resolve) => left.addEventListener("abort", () => resolve(reply.stream(producer))));
  });
  return withServer(api, async ({ port, errors }) => {
    const { write, socket } = await open(port);
    write(GET.repeat(30));
    await eventually(() => started.length === 30);
    socket.destroy();
    await eventually(() => started.every(({ left, producer }) => left.aborted && producer.stopped));
    assert.deepEqual([errors, warnings], [[], []]);
  });
});

for (const [cause, first] of [
  ["a handler's own header", "GET /bye HTTP/1.1\r\nHost: a\r\n\r\n"],
  ["a missing Host", "GET /bye HTTP/1.1\r\n\r\n"],
  ["an unknown expectation", "GET /bye HTTP/1.1\r\nHost: a\r\nExpect: more\r\n\r\n"],
]) {
  test(`nothing runs behind a reply that closes the connection for ${cause}`, () => {
    let calls = 0;
    const api = or(
      at("GET /bye").map(() => reply.text("bye").withHeader("connection", "close")),
      any().map(() => ++calls),
    );
    return withServer(api, async ({ port }) => {
      const { write, closed } = await open(port);
      const post = (more) => `POST / HTTP/1.1\r\nHost: a\r\n${more}Content-Length: 2\r\n\r\nhi`;
      write(first + GET + post("") + post("Expect: 100-continue\r\n"));
      assert.equal((await closed).match(/HTTP\/1.1 \d/g).length, 1);
      assert.equal(calls, 0);
    });
  });
}

test("the last reply arrives although a large upload was pipelined behind it", () =>
  withServer(
    any().map(() => reply.text("bye").withHeader("connection", "close")),
    async ({ port }) => {
      const { socket, closed } = await open(port);
      const size = 32 * 2 ** 20;
      socket.pause().write(`${GET}POST / HTTP/1.1\r\nHost: a\r\nContent-Length: ${size}\r\n\r\n`);
      assert.ifError(await new Promise((resolve) => socket.write(Buffer.alloc(size), resolve)));
      socket.resume();
      assert.match(await closed, /^HTTP\/1.1 200 .*\r\n\r\nbye$/s);
    },
  ));

test("a connection is not read on while requests pile up behind its last reply", async () => {
  let finish, accepted;
  const finished = new Promise((resolve) => (finish = resolve));
  async function* slow() {
    yield "first";
    await finished;
  }
  const note = ({ socket }) => (accepted = socket);
  subscribe("http.server.request.start", note);
  const api = any().map(() => reply.stream(slow()).withHeader("connection", "close"));
  await withServer(api, async ({ port }) => {
    const { write, until, closed } = await open(port);
    write(GET);
    await until(/first/);
    write(GET.repeat(1000));
    await eventually(() => accepted.isPaused()).finally(finish);
    assert.deepEqual((await closed).match(/HTTP\/1.1 \d+/g), ["HTTP/1.1 200"]);
  }).finally(() => unsubscribe("http.server.request.start", note));
});

test("pipelined streams arrive whole and in order, and abort nothing", async () => {
  const signals = [];
  async function* chunks(mark) {
    for (let count = 0; count < 8; count++) yield mark.repeat(2 ** 15);
  }
  const api = signal().map((left) => reply.stream(chunks("@#$"[signals.push(left) - 1])));
  await withServer(api, async ({ port }) => {
    const { write, closed } = await open(port);
    write(`${GET}${GET}GET / HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n`);
    assert.ok(
      (await closed).replace(/[^@#$]/g, "") === [..."@#$"].map((mark) => mark.repeat(2 ** 18)).join(""),
    );
  });
  assert.ok(signals.every(({ aborted }) => !aborted));
});

test("Keep-Alive is announced only on a connection that stays open, and only once", async () => {
  const api = or(
    at("GET /own").map(() => reply.text("own", { headers: { "keep-alive": "timeout=3" } })),
    at("GET /close").map(() => reply.text("close", { headers: { connection: "close" } })),
    at("GET /stream").map(() => reply.stream(Readable.from(["stream"]))),
    hello,
  );
  const old = "HTTP/1.0\r\nConnection: keep-alive";
  const cases = [
    ["/ HTTP/1.1", ["timeout=75"]],
    ["/stream HTTP/1.1", ["timeout=75"]],
    [`/ ${old}`, ["timeout=75"]],
    ["/own HTTP/1.1", ["timeout=3"]],
    ["/close HTTP/1.1", null],
    ["/ HTTP/1.1\r\nConnection: close", null],
    ["/ HTTP/1.1\r\nExpect: 100-continue\r\nContent-Length: 1", null],
    ["/ HTTP/1.0", null],
    [`/stream ${old}`, null],
  ];
  await withServer(api, async ({ port }) => {
    for (const [line, expected] of cases) {
      const { socket, write, until } = await open(port);
      write(`GET ${line}\r\nHost: a\r\n\r\n`);
      assert.deepEqual((await until(/\r\n\r\n/)).match(/(?<=^keep-alive: ).*/gim), expected, line);
      socket.destroy();
    }
  });
});

test("keepAliveTimeout closes an idle connection, but not one with a slow request or a WebSocket", async () => {
  let answer;
  const api = or(
    at("GET /slow").map(() => new Promise((resolve) => (answer = resolve))),
    at("GET /ws")
      .and(ws())
      .map(({ accept }) => accept((socket) => socket.closed)),
    hello,
  );
  const handshake = `Upgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Version: 13\r\nSec-WebSocket-Key: ${"A".repeat(22)}==`;
  async function check({ port }) {
    const [slow, upgraded, idle] = await Promise.all([open(port), open(port), open(port)]);
    for (const { write, until } of [slow, upgraded]) await (write(GET), until(/hello/));
    slow.write("GET /slow HTTP/1.1\r\nHost: a\r\n\r\n");
    upgraded.write(`GET /ws HTTP/1.1\r\nHost: a\r\n${handshake}\r\n\r\n`);
    await upgraded.until(/101 /);
    idle.write(GET);
    await idle.closed;
    answer("late");
    await slow.until(/late/);
    upgraded.write(Buffer.from([0x89, 0x84, 0, 0, 0, 0, ...Buffer.from("ping")]));
    await upgraded.until(/ping$/);
    for (const { socket } of [slow, upgraded]) socket.destroy();
  }
  await withServer(api, check, { keepAliveTimeout: 1 });
});

test("a body is the same whether it comes with its head, later, or in front of another request", async () => {
  const api = or(body.limit(2).and(body.text()), header("x-absent").and(body.text()), body.text());
  const head = (more = "") => `POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 4\r\n${more}\r\n`;
  const last = `${head("Connection: close\r\n")}last`;
  await withServer(api, async ({ port }) => {
    for (const parts of [[`${head()}abcd${last}`], [head(), `abcd${last}`], [`${head()}ab`, "cd", last]]) {
      const { write, closed } = await open(port);
      for (const part of parts) await (write(part), sleep(10));
      assert.match(await closed, /^HTTP\/1.1 200 .*\nabcdHTTP\/1.1 200 .*\nlast$/s);
    }
  });
});

test("instrumentation that listens to a body, or wraps its listeners, sees it and takes nothing away", async () => {
  let seen;
  const note = (chunk) => (seen += chunk);
  const taps = [
    ({ request }) => request.on("data", note),
    ({ request }) => {
      const on = request.on.bind(request);
      request.on = (event, listener) => (event === "data" && on(event, note), on(event, listener));
    },
  ];
  const head = "POST / HTTP/1.1\r\nHost: a\r\nContent-Length: 4\r\nConnection: close\r\n\r\n";
  await withServer(body.text(), async ({ port }) => {
    for (const tap of taps) {
      subscribe("http.server.request.start", tap);
      try {
        for (const parts of [[`${head}abcd`], [`${head}ab`, "cd"]]) {
          seen = "";
          const { write, closed } = await open(port);
          for (const part of parts) await (write(part), sleep(10));
          assert.match(await closed, /^HTTP\/1.1 200 .*\nabcd$/s);
          assert.equal(seen, "abcd");
        }
      } finally {
        unsubscribe("http.server.request.start", tap);
      }
    }
  });
});

test("a connection may idle for over 60 s, before its first request and after it", async () => {
  let server;
  const note = (message) => ({ server } = message);
  subscribe("http.server.request.start", note);
  for (const options of [{}, { http2: true }, { tls }, { tls, http2: true }, { keepAliveTimeout: 620_000 }]) {
    const expected = options.keepAliveTimeout ?? 75_000;
    const printed = await withServer(hello, ({ url }) => curl("--http1.1", "-i", url), options);
    assert.match(printed, new RegExp(`keep-alive: timeout=${expected / 1000}\r`, "i"));
    assert.deepEqual([server.headersTimeout, server.timeout], [expected, 0]);
  }
  unsubscribe("http.server.request.start", note);
});

test("a plain server loads no WebSocket, TLS or HTTP/2 code", () => {
  const script = `const { any, serve } = require("weft-http");
    serve(any(), { port: 0 }).then((server) => {
      console.log([...process.moduleLoadList, ...Object.keys(require.cache)].join("\\n"));
      return server.close();
    });`;
  const loaded = execFileSync(process.execPath, ["-e", script], {
    cwd: import.meta.dirname,
    encoding: "utf8",
  });
  assert.match(loaded, /^NativeModule http$/m);
  assert.doesNotMatch(loaded, /^NativeModule (?:https|http2|tls)$|(?:node_modules|runtime)\/ws\//m);
});

test.run();
