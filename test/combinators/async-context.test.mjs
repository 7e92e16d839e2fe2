import assert from "node:assert/strict";
import { AsyncLocalStorage } from "node:async_hooks";
import { once } from "node:events";
import { test } from "uvu";
import { formatErrors, log, or, path, reject, reply, signal, timeout, wrap } from "weft-http";
import { sse } from "weft-http/sse";
import { ws } from "weft-http/ws";
import { TRANSPORTS } from "../support/each-transport.mjs";
import { ask, eventually, open, withServer } from "../support/http.mjs";
import { wsClient } from "../support/transport.mjs";

const storage = new AsyncLocalStorage();
const stored = () => storage.getStore() ?? "none";
const entering = wrap.around((request, next) => storage.run(request.query, next));
const turn = () => new Promise((resolve) => setImmediate(resolve));

async function* twice(shape = (text) => text) {
  yield shape(stored());
  await turn();
  yield shape(stored());
}

async function* breaking() {
  yield "start";
  await turn();
  throw new Error("broken");
}

const routes = or(
  path("stream").map(() => reply.stream(twice())),
  path("events").map(() => sse(twice((data) => ({ data })))),
  path("broken").map(() => reply.stream(breaking())),
  path("bug").map(() => assert.fail("bug")),
  path("refused").andThen(() => reject(403)),
  path("slow")
    .and(signal())
    .map((aborted) =>
      once(aborted, "abort")
        .then(turn)
        .then(() => assert.fail("late")),
    ),
);

for (const [name, withTransport] of Object.entries(TRANSPORTS)) {
  test(`${name}: a store reaches streams, events, formatErrors, the log sink and onError`, async () => {
    const [logged, reported] = [[], []];
    const api = routes
      .with(entering)
      .with(wrap.around((_, next) => next()))
      .with(timeout(100))
      .with(log(({ request }) => logged.push([stored(), request.query])))
      .with(formatErrors(stored));
    async function sendAll({ send }) {
      const targets = ["/stream?a", "/stream?b", "/events?c", "/bug?d", "/refused?e", "/slow?f", "/none?g"];
      const texts = (await Promise.all(targets.map((target) => send(target)))).map(({ text }) => text);
      assert.deepEqual(
        texts[2].match(/data: ?\w+/g).map((line) => line.at(-1)),
        ["c", "c"],
      );
      assert.deepEqual(texts.toSpliced(2, 1), ["aa", "bb", "d", "e", "f", "g"]);
      await send("/broken?h").catch(() => {});
      await eventually(() => reported.length === 3);
    }
    await withTransport(api, sendAll, { onError: (error) => reported.push(`${error.message} ${stored()}`) });
    assert.deepEqual(reported.sort(), ["broken h", "bug d", "late f"]);
    assert.equal(logged.length, 8);
    for (const [store, query] of logged) assert.equal(store, query);
  });
}

test("the stores of nested wrappers are all visible", async () => {
  const other = new AsyncLocalStorage();
  const inner = wrap.matched((_, next) => other.run("inner", next));
  const both = path("x").map(() => reply.stream(twice((text) => `${text}+${other.getStore()};`)));
  assert.equal((await ask(both.with(inner).with(entering), "/x?a")).text, "a+inner;a+inner;");
});

test("a store reaches neither another alternative nor the connection's next request", () =>
  withServer(
    or(
      routes.with(entering),
      path("plain").map(() => reply.stream(twice())),
    ),
    async ({ port }) => {
      const connection = await open(port);
      connection.write("GET /stream?a HTTP/1.1\r\nHost: a\r\n\r\n");
      await connection.until(/\r\n0\r\n\r\n$/);
      connection.write("GET /plain?b HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n");
      assert.match(await connection.closed, /\r\n4\r\nnone\r\n4\r\nnone\r\n0\r\n\r\n$/);
    },
  ));

test("a generator that is stopped cleans up with the store", async () => {
  let atEnd;
  async function* endless() {
    try {
      for (;;) yield "x".repeat(65_536);
    } finally {
      atEnd = stored();
    }
  }
  await withServer(
    path("x")
      .map(() => reply.stream(endless()))
      .with(entering),
    async ({ port }) => {
      const connection = await open(port);
      connection.write("GET /x?a HTTP/1.1\r\nHost: a\r\n\r\n");
      await once(connection.socket, "data");
      connection.socket.destroy();
      await eventually(() => atEnd);
      assert.equal(atEnd, "a");
    },
  );
});

test("a WebSocket's handler has the store", () => {
  const echo = ws().map((upgrade) =>
    upgrade.accept(async (socket) => {
      for await (const message of socket) await socket.send(`${message} ${stored()}`);
    }),
  );
  return withServer(echo.with(entering), async ({ url }) => {
    const client = await wsClient(`${url.replace(/\/$/, "")}/?a`);
    client.send("hi");
    await eventually(() => client.received.length > 0);
    assert.deepEqual(client.received, ["hi a"]);
    client.close();
  });
});

test.run();
