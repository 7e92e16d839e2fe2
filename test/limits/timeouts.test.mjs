import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { connect } from "node:net";
import { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { connect as connectTls } from "node:tls";
import { test } from "uvu";
import { any, body, reply, service, signal } from "weft-http";
import { ws } from "weft-http/ws";
import { HANDSHAKE } from "../failures/clients.mjs";
import { at } from "../support/filters.mjs";
import { eventually, open, withServer } from "../support/http.mjs";
import { answerOn, certificates, http2Session, withHttp2 } from "../support/transport.mjs";
import { app } from "./app.mjs";
import { assertRefusal, capped } from "./capped.mjs";

const limits = { bodyTimeout: 60 };
const STALLED = /stopped coming.* 60 ms/;
const post = (target, length) =>
  `POST ${target} HTTP/1.1\r\nHost: a\r\nContent-Type: multipart/form-data; boundary=b\r\nContent-Length: ${length}\r\n\r\n`;

// Each has one short timeout, so that no other can be what closes a connection.
const [bodies, heads, idle] = await Promise.all([
  capped({ limits }),
  capped({ headersTimeout: 500 }),
  capped({ keepAliveTimeout: 500 }),
]);
test.after(() => [bodies, heads, idle].forEach(({ stop }) => stop()));

/** Writes `text` again and again until the connection closes. */
async function drip({ write, closed }, text, interval) {
  const timer = setInterval(write, interval, text);
  return closed.finally(() => clearInterval(timer));
}

test("a head that never ends gets a 408, and an idle connection is closed", async () => {
  const [slow, silent, done] = await Promise.all([open(heads.port), open(heads.port), open(idle.port)]);
  slow.write("GET / HTTP/1.1\r\nHost: a\r\nX: ");
  done.write("GET / HTTP/1.1\r\nHost: a\r\n\r\n");
  const sessions = await Promise.all(
    [heads, idle].map(({ port }) => http2Session(`http://127.0.0.1:${port}`)),
  );
  assert.match(await slow.closed, /^HTTP\/1.1 408 .*problem\+json.*did not arrive in time/s);
  assert.equal(await silent.closed, "");
  assert.match(await done.closed, /^HTTP\/1.1 200 .*ok$/s);
  await eventually(() => sessions.every(({ destroyed }) => destroyed));
});

test("an HTTP/2 head that never ends closes its connection", async () => {
  const { write, closed } = await open(heads.port);
  const settings = [0, 0, 0, 4, 0, 0, 0, 0, 0];
  const unfinishedHeaders = [0, 0, 1, 1, 0, 0, 0, 0, 1, 0x82];
  write("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n");
  write(Buffer.from([...settings, ...unfinishedHeaders]));
  assert.ok((await closed).includes("\0\0\x08\x07"), "GOAWAY");
});

test("a TLS handshake that never ends is cut", () =>
  withServer(app, async ({ port }) => assert.equal(await (await open(port)).closed, ""), {
    tls: certificates().tls,
    headersTimeout: 50,
  }));

test("a body that stalls gets a 408 from each reader, and its connection is closed", async () => {
  const outer = createServer(service(app, { limits }).node).listen(0, "127.0.0.1");
  await once(outer, "listening");
  const stall = (port) =>
    ["/bytes", "/large", "/parts"].map(async (target) => {
      const { write, closed } = await open(port);
      write(`${post(target, 100_000)}${"a".repeat(50_000)}`);
      return closed;
    });
  for (const text of await Promise.all([bodies.port, outer.address().port].flatMap(stall))) {
    assert.match(text, /^HTTP\/1.1 408 .*connection: close/s);
    assert.match(text, STALLED);
  }
  outer.close();
});

test("a body that only drips gets a 408 too", async () => {
  const connection = await open(bodies.port);
  connection.write(post("/bytes", 100_000));
  assert.match(await drip(connection, "a", 30), /408 .*less than 100 bytes a second/s);
});

test("over HTTP/2 the stalled request is refused and ended, and its connection lives", async () => {
  const session = await http2Session(`http://127.0.0.1:${bodies.port}`);
  const stream = session.request({ ":method": "POST", ":path": "/bytes" });
  const closed = once(stream, "close");
  stream.write("a");
  let text = "";
  const [headers] = await once(
    stream.on("data", (chunk) => (text += chunk)),
    "response",
  );
  await eventually(() => stream.closed);
  stream.end();
  await closed;
  assertRefusal({ status: headers[":status"], headers, text }, 408, STALLED);
  assert.equal((await answerOn(session.request())).text, "ok");
  session.destroy();
});

test("a fetch handler refuses a stalled body", async () => {
  const init = { method: "POST", body: new ReadableStream(), duplex: "half" };
  const response = await service(app, { limits }).fetch(new Request("http://a.test/bytes", init));
  assert.equal(response.status, 408);
  assert.match((await response.json()).detail, STALLED);
});

test("an upload may outlast the timeout while it keeps coming", async () => {
  // The chunks and the server's checks run on one clock, so a busy machine delays both alike.
  async function* steady() {
    for (let count = 0; count < 40; count++) yield await sleep(5, Buffer.alloc(100));
  }
  const init = { method: "POST", body: ReadableStream.from(steady()), duplex: "half" };
  const response = await service(app, { limits }).fetch(new Request("http://a.test/large", init));
  assert.equal(await response.text(), "4000");
});

test("a handler that is slow to begin or to go on reading is not the client's fault", () => {
  const api = body.stream().map(async (chunks) => {
    await sleep(120);
    let size = 0;
    for await (const chunk of chunks) size += await sleep(size === 0 ? 120 : 0, chunk.length);
    return size;
  });
  const upload = Buffer.alloc(500_000);
  return withHttp2(
    api,
    async ({ send, ask }) => {
      const answers = await Promise.all([send("/", { body: upload }), ask({}, upload)]);
      assert.deepEqual(
        answers.map(({ text }) => text),
        ["500000", "500000"],
      );
    },
    { limits },
  );
});

test("a client that goes on sending a refused body gets its answer, and is then cut", async () => {
  const connection = await open(bodies.port);
  connection.write(post("/bytes", 1e12));
  assert.match(await drip(connection, "a".repeat(10_000), 5), /^HTTP\/1.1 413 /);
});

test("a client that does not read its reply is cut, and the producer stopped", async () => {
  const { tls, authority } = certificates();
  const signals = [];
  async function* zeros() {
    for (;;) yield Buffer.alloc(65_536);
  }
  const api = signal().map((left) => signals.push(left) && reply.stream(zeros()));
  for (const secure of [false, true]) {
    await withHttp2(
      api,
      async ({ port, session }) => {
        const socket = (secure ? connectTls : connect)({ port, host: "127.0.0.1", ca: authority.cert });
        socket.on("error", () => {}).write("GET / HTTP/1.1\r\nHost: a\r\n\r\n");
        session.request().on("error", () => {});
        await eventually(() => signals.length === 2 && signals.every(({ aborted }) => aborted));
        assert.equal(signals.splice(0).length, 2);
        socket.destroy();
      },
      { sendTimeout: 60, tls: secure ? tls : undefined },
    );
  }
});

test("a reply that is slow to be made is not cut", () =>
  withHttp2(
    any().map(() => sleep(150, "late")),
    async ({ send, ask }) => {
      for (const { text } of await Promise.all([send(), ask()])) assert.equal(text, "late");
    },
    { sendTimeout: 40, limits },
  ));

test("an HTTP/2 reply that is not read is reset, and a slow one beside it lives", () => {
  let left;
  const unread = at("GET /unread")
    .and(signal())
    .map((each) => (left = each) && Buffer.alloc(1_000_000));
  const slow = any().map(() => eventually(() => left?.aborted).then(() => "late"));
  return withHttp2(
    unread.or(slow),
    async ({ session, ask }) => {
      session.request({ ":path": "/unread" }).on("error", () => {});
      assert.equal((await ask()).text, "late");
    },
    { sendTimeout: 60 },
  );
});

test("an unread HTTP/2 reply is reset while another stream keeps its connection busy", () => {
  const signals = [];
  const unread = (route, answer) =>
    at(route)
      .and(signal())
      .map((left) => (signals.push(left), answer()));
  async function* ticks() {
    while (signals.length < 2 || !signals.every(({ aborted }) => aborted)) yield await sleep(2, ".");
    yield "done";
  }
  const api = unread("GET /whole", () => Buffer.alloc(1_000_000))
    .or(unread("GET /stream", () => reply.stream(Readable.from([Buffer.alloc(1_000_000)]))))
    .or(any().map(() => reply.stream(ticks())));
  return withHttp2(
    api,
    async ({ session, ask }) => {
      const streams = ["/whole", "/stream"].map((path) =>
        session.request({ ":path": path }).on("error", () => {}),
      );
      const busy = ask();
      await eventually(() => streams.every(({ rstCode }) => rstCode > 0));
      assert.match((await busy).text, /^\.+done$/);
    },
    { sendTimeout: 200 },
  );
});

test("one large HTTP/2 chunk may outlast the timeout while the client keeps reading", () => {
  const text = "é".repeat(1_500_001);
  return withHttp2(
    at("GET /stream")
      .map(() => reply.stream(Readable.from([text, text])))
      .or(any().map(() => text + text)),
    ({ session }) =>
      Promise.all(
        ["/", "/stream"].map(async (path) => {
          const chunks = [];
          for await (const chunk of session.request({ ":path": path })) chunks.push(await sleep(5, chunk));
          assert.ok(Buffer.concat(chunks).toString() === text + text);
        }),
      ),
    { sendTimeout: 200 },
  );
});

test("an HTTP/2 connection is idle only once its slow request is answered", () =>
  withHttp2(
    any().map(() => sleep(450, "late")),
    async ({ session, ask }) => {
      let isAnswered = false;
      const goneAway = once(session, "goaway").then(() => isAnswered);
      assert.equal((await ask()).text, "late");
      isAnswered = true;
      assert.equal(await goneAway, true);
    },
    { keepAliveTimeout: 300 },
  ));

test("a body does not stall while its request waits behind another", async () => {
  const api = at("GET /slow")
    .map(() => sleep(150, "late"))
    .or(app);
  async function check({ port }) {
    const { socket, write, until } = await open(port);
    socket.once("data", () => write("abc"));
    write(`GET /slow HTTP/1.1\r\nHost: a\r\n\r\n${post("/bytes", 3)}`);
    const text = await until(/late.*\r\n\r\n./s);
    socket.destroy();
    assert.match(text, /lateHTTP\/1.1 200 .*3$/s);
  }
  await withServer(api, check, { limits });
  const outer = createServer(service(api, { limits }).node).listen(0, "127.0.0.1");
  await once(outer, "listening");
  await check(outer.address()).finally(() => outer.close());
});

test("a WebSocket peer is not cut while it takes a long message that holds up the ping", () => {
  const size = 48 * 1024 * 1024;
  const api = ws({ pingInterval: 150 }).map(({ accept }) =>
    accept(async (socket) => void (await socket.send(Buffer.alloc(size)))),
  );
  return withServer(api, async ({ port }) => {
    const socket = connect(port, "127.0.0.1");
    socket.write(HANDSHAKE);
    let [received, sinceRest] = [0, 0];
    for await (const { length } of socket) {
      if ((received += length) > size) break;
      if ((sinceRest += length) > 2 ** 20) sinceRest = await sleep(10, 0);
    }
    assert.ok(received > size, `Cut after ${received} bytes.`);
  });
});

test.run();
