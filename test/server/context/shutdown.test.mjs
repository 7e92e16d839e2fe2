import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:tls";
import { test } from "uvu";
import { any, body, or, reply, serve, signal } from "weft-http";
import { sse } from "weft-http/sse";
import { ws } from "weft-http/ws";
import { at } from "../../support/filters.mjs";
import { eventually, open } from "../../support/http.mjs";
import { answerOn, certificates, http2Session, stalled, wsClient } from "../../support/transport.mjs";

const { tls } = certificates();
const get = (path) => `GET ${path} HTTP/1.1\r\nHost: a\r\n\r\n`;
const LARGE = 32 * 2 ** 20;

/** With no deadline, anything that `close` forgets hangs the test. */
const PATIENT = { deadline: Infinity };

async function start(options) {
  const seen = { waiting: [], producers: [], errors: [], calls: 0 };
  const streaming = (marks) => reply.stream(seen.producers[seen.producers.push(stalled("event", marks)) - 1]);
  const wait = () => new Promise((resolve) => seen.waiting.push(resolve));
  const api = any()
    .map(() => void seen.calls++)
    .untupleOne()
    .and(
      or(
        at("GET /quick").map(() => "quick"),
        at("GET /slow").map(wait),
        at("GET /large").map(() => Buffer.alloc(LARGE)),
        at("GET /events").map(() => streaming({ endless: true })),
        at("GET /download").map(() => streaming()),
        at("POST /upload").and(body.text()),
        at("GET /ws")
          .and(ws())
          .map(({ accept }) => accept((socket) => socket.closed)),
        at("GET /slow-ws")
          .and(ws())
          .map(({ accept }) => wait().then(() => accept((socket) => socket.closed))),
      ),
    );
  const server = await serve(api, { port: 0, onError: (error) => seen.errors.push(error), ...options });
  return Object.assign(seen, server);
}

/** Like `open`, over TLS where the server has it. */
async function openTo({ url, port }) {
  if (!url.startsWith("https")) return open(port);
  const socket = connect({ port, host: "127.0.0.1", ca: tls.ca }).on("error", () => {});
  await once(socket, "secureConnect");
  let received = "";
  socket.on("data", (chunk) => (received += chunk));
  return {
    closed: new Promise((resolve) => socket.once("close", () => resolve(received))),
    write: (data) => socket.write(data),
    until: (pattern) => eventually(() => pattern.test(received)),
  };
}

const SETUPS = {
  plain: {},
  "plain, with HTTP/2": { http2: true },
  TLS: { tls },
  "TLS, with HTTP/2": { tls, http2: true },
};

for (const [name, options] of Object.entries(SETUPS)) {
  test(`${name}: idle is closed, slow is answered, events end, a WebSocket gets 1001`, async () => {
    const server = await start(options);
    const mute = await open(server.port);
    const [unused, partial, idle, slow, events] = await Promise.all(
      Array.from({ length: 5 }, () => openTo(server)),
    );
    partial.write("GET /qu");
    idle.write(get("/quick"));
    slow.write(get("/slow"));
    events.write(get("/events"));
    const client = await wsClient(`${server.url}/ws`, [], { ca: tls.ca });
    await Promise.all([idle.until(/quick$/), events.until(/event/), eventually(() => server.waiting[0])]);

    const closing = server.close(PATIENT);
    await Promise.all([mute, unused, partial, idle].map(({ closed }) => closed));
    assert.match(await events.closed, /event\r\n0\r\n\r\n$/);
    assert.ok(server.producers[0].stopped);
    assert.equal((await client.closed)[0], 1001);
    server.waiting[0]("late");
    assert.match(await slow.closed, /connection: close.*late$/is);
    await closing;
    assert.deepEqual(server.errors, []);
  });

  test(`${name}: the deadline cuts a download, a request and a WebSocket that does not answer`, async () => {
    const server = await start(options);
    const [download, slow] = [await openTo(server), await openTo(server)];
    download.write(get("/download"));
    slow.write(get("/slow"));
    const client = await wsClient(`${server.url}/ws`, [], { ca: tls.ca });
    client.pause();
    await Promise.all([download.until(/event/), eventually(() => server.waiting[0])]);
    await Promise.all([server.close(PATIENT), server.close({ deadline: 10 })]);
    assert.match(await download.closed, /event\r\n$/);
    assert.equal(await slow.closed, "");
    assert.ok(server.producers[0].stopped);
    assert.deepEqual(server.errors, []);
    client.terminate();
  });

  if (!options.http2) continue;

  test(`${name}: the same holds for HTTP/2 sessions`, async () => {
    const server = await start(options);
    const [idle, busy] = [await http2Session(server.url), await http2Session(server.url)];
    await answerOn(idle.request({ ":path": "/quick" }));
    const [slow, events] = ["/slow", "/events"].map((path) => answerOn(busy.request({ ":path": path })));
    await eventually(() => server.waiting[0] && server.producers[0]);

    const closing = server.close(PATIENT);
    await Promise.all([once(idle, "close"), once(busy, "goaway")]);
    assert.equal((await events).text, "event");
    assert.ok(server.producers[0].stopped);
    server.waiting[0]("late");
    assert.equal((await slow).text, "late");
    await closing;
    assert.deepEqual(server.errors, []);
  });

  test(`${name}: the deadline cuts an HTTP/2 stream`, async () => {
    const server = await start(options);
    const stream = (await http2Session(server.url)).request({ ":path": "/download" }).on("error", () => {});
    await once(stream, "data");
    await server.close({ deadline: 10 });
    await eventually(() => stream.closed && server.producers[0].stopped);
    assert.notEqual(stream.rstCode, 0);
    assert.deepEqual(server.errors, []);
  });
}

test("an idle HTTP/2 client that never closes its side does not hold the shutdown up", async () => {
  const server = await start({ http2: true });
  const { socket, write, until } = await open(server.port);
  socket.allowHalfOpen = true;
  write("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\x04\0\0\0\0\0");
  await until(/./s);
  let closed = false;
  void server.close(PATIENT).then(() => (closed = true));
  await eventually(() => closed);
  socket.destroy();
});

test("a large reply that is still on its way arrives whole", async () => {
  const server = await start();
  const response = await fetch(`${server.url}/large`);
  const closing = server.close(PATIENT);
  assert.equal((await response.arrayBuffer()).byteLength, LARGE);
  await closing;
});

test("every pipelined request that has run is answered", async () => {
  const server = await start();
  const { write, closed } = await open(server.port);
  write(get("/slow") + get("/events") + get("/slow"));
  await eventually(() => server.waiting[1]);
  const closing = server.close(PATIENT);
  server.waiting[0]("first");
  server.waiting[1]("last");
  assert.match(await closed, /first.*event\r\n0\r\n.*connection: close.*last$/is);
  await closing;
});

test("a request that is pipelined behind the last reply does not run", async () => {
  const server = await start();
  const { write, until, closed } = await open(server.port);
  write(get("/quick"));
  await until(/quick/);
  const closing = server.close({ ...PATIENT, drain: 60_000 });
  write(get("/quick") + get("/quick"));
  assert.equal((await closed).match(/HTTP\/1.1 200/g).length, 2);
  assert.equal(server.calls, 2);
  await closing;
});

test("an unread upload behind the last reply does not hold the server open", async () => {
  const bye = at("GET /bye").map(async () => reply.text("bye").withHeader("connection", "close"));
  const server = await serve(bye, { port: 0 });
  const { socket, write } = await open(server.port);
  write(`${get("/bye")}POST / HTTP/1.1\r\nHost: a\r\nContent-Length: ${LARGE}\r\n\r\n`);
  write(Buffer.alloc(LARGE));
  await eventually(() => socket.destroyed);
  await server.close(PATIENT);
});

test("a client that keeps an answered upload half open does not hold the shutdown up", async () => {
  const api = or(
    at("GET /bye").map(() => reply.text("bye").withHeader("connection", "close")),
    at("POST /small").and(body.limit(1)).and(body.text()),
  );
  const server = await serve(api, { port: 0, http2: true });
  const upload = (more = "") => `POST / HTTP/1.1\r\nHost: a\r\n${more}Content-Length: 9999\r\n\r\nab`;
  const sockets = [];
  for (const [first, afterReply] of [
    [upload(), ""],
    [upload("Connection: close\r\n"), ""],
    [get("/bye") + upload(), ""],
    [get("/bye") + get("/bye").repeat(1000) + upload(), ""],
    [upload("Connection: close\r\n"), "a".repeat(9997) + upload()],
  ]) {
    const { socket, write, until } = await open(server.port);
    socket.allowHalfOpen = true;
    write(first);
    await until(/404|bye/);
    write(afterReply);
    sockets.push(socket);
  }
  const dripping = setInterval(() => sockets[1].write("a"), 100);
  const session = await http2Session(server.url);
  const stream = session.request({ ":method": "POST", ":path": "/small" }).on("error", () => {});
  stream.resume().write("ab");
  assert.equal((await once(stream, "response"))[0][":status"], 413);

  let closed = false;
  void server.close(PATIENT).then(() => (closed = true));
  await eventually(() => closed).finally(() => {
    clearInterval(dripping);
    for (const each of [...sockets, session]) each.destroy();
  });
});

test("an upload may finish, whether it is being read or was refused", async () => {
  const server = await start();
  const [read, refused] = [await open(server.port), await open(server.port)];
  read.write("POST /upload HTTP/1.1\r\nHost: a\r\nContent-Length: 4\r\n\r\nab");
  refused.write("POST /other HTTP/1.1\r\nHost: a\r\nContent-Length: 4\r\n\r\nab");
  await Promise.all([refused.until(/404/), eventually(() => server.calls)]);
  const closing = server.close(PATIENT);
  read.write("cd");
  assert.match(await read.closed, /abcd$/);
  assert.ok(refused.socket.writable);
  refused.write("cd");
  await Promise.all([refused.closed, closing]);
});

test("an event stream or a WebSocket that starts during the shutdown ends at once", async () => {
  const server = await start();
  const events = fetch(`${server.url}/slow`);
  await eventually(() => server.waiting[0]);
  const client = wsClient(`${server.url}/slow-ws`);
  await eventually(() => server.waiting[1]);
  const closing = server.close(PATIENT);
  const producer = stalled("event", { endless: true });
  for (const resolve of server.waiting) resolve(reply.stream(producer));
  assert.equal(await (await events).text(), "");
  assert.ok(producer.stopped);
  assert.equal((await (await client).closed)[0], 1001);
  await closing;
});

test("a bad deadline is refused, and the server stays up", async () => {
  const server = await start();
  for (const options of [5000, { deadline: -1 }, { deadline: NaN }, { deadline: "5" }]) {
    await assert.rejects(server.close(options), /close expects/);
  }
  assert.equal(await (await fetch(`${server.url}/quick`)).text(), "quick");
  await server.close();
});

test("a generator that waits on the signal runs its finally block at shutdown", async () => {
  let released = false;
  async function* events(stop) {
    try {
      yield { data: "first" };
      await once(new EventTarget(), "never", { signal: stop });
    } finally {
      released = true;
    }
  }
  const server = await serve(
    signal().map((stop) => sse(events(stop))),
    { port: 0 },
  );
  const text = (await fetch(server.url)).text();
  await server.close(PATIENT);
  assert.match(await text, /first/);
  await eventually(() => released);
});

test.run();
