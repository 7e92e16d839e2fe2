import assert from "node:assert/strict";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { test } from "uvu";
import { signal } from "weft-http";
import { ws } from "weft-http/ws";
import { eventually, withServer } from "../support/http.mjs";
import { levelled, wsClient } from "../support/transport.mjs";

/** Gives `use` both ends of one WebSocket. */
function withPair(use, options, clientOptions) {
  let socket;
  const api = ws(options).map(({ accept }) => accept((given) => (socket = given).closed));
  return withServer(api, async ({ url, errors }) => {
    const client = await wsClient(url, [], clientOptions);
    await use(socket, client);
    assert.deepEqual(errors, []);
  });
}

const handling = (handler, use) =>
  withServer(
    ws().map(({ accept }) => accept(handler)),
    async ({ url, errors }) => use(await wsClient(url), errors),
  );

test("text and bytes go both ways, in order", () => {
  async function echo(socket) {
    for await (const message of socket) await socket.send(message);
  }
  return handling(echo, async (client) => {
    const messages = ["é", "", Buffer.from([0, 255]), Buffer.alloc(0), "€".repeat(100_000)];
    for (const message of messages) client.send(message);
    await eventually(() => client.received.length === messages.length);
    assert.deepEqual(client.received, messages);
  });
});

test("messages that came before the close are still given, and leaving a loop keeps the rest", () =>
  withPair(async (socket, client) => {
    for (const message of "abc") client.send(message);
    client.close(4000, "Bye");
    assert.deepEqual(await socket.closed, { code: 4000, reason: "Bye" });
    const taken = [];
    for await (const message of socket) if (taken.push(message)) break;
    for await (const message of socket) taken.push(message);
    assert.deepEqual(taken, ["a", "b", "c"]);
    assert.deepEqual(
      [await socket.receive(), await socket.send("a"), await socket.ping()],
      [undefined, false, false],
    );
  }));

test("a handler that returns closes with 1000, and one that throws with 1011", async () => {
  await handling(
    (socket) => void socket.send("last"),
    async (client) => {
      assert.deepEqual([await client.closed, client.received], [[1000, ""], ["last"]]);
    },
  );
  for (const handler of [() => assert.fail("Secret."), async () => assert.fail("Secret.")]) {
    await handling(handler, async (client, errors) => {
      assert.deepEqual(
        [await client.closed, errors.map(({ message }) => message)],
        [[1011, ""], ["Secret."]],
      );
    });
  }
});

test("close sends its code and reason, even behind messages that nobody takes", () =>
  withPair(async (socket, client) => {
    for (let count = 0; count < 100; count++) client.send(Buffer.alloc(2 ** 16));
    await socket.receive();
    for (const args of [[1005], [999], [5000], ["1000"], [1000, "é".repeat(62)]]) {
      assert.throws(() => socket.close(...args), /close expects/);
    }
    assert.throws(() => socket.send({}), /JSON.stringify/);
    assert.equal((await socket.close(4001, "Enough")).code, 4001);
    assert.deepEqual(await client.closed, [4001, "Enough"]);
  }));

test("a lost connection is 1006, ends the loop, and is no error", () =>
  withPair(async (socket, client) => {
    const next = socket.receive();
    client.terminate();
    assert.deepEqual([await next, (await socket.closed).code], [undefined, 1006]);
  }));

test("a message over the limit closes with 1009, whole or in fragments", async () => {
  for (const [options, limit] of [
    [{}, 2 ** 20],
    [{ maxMessageSize: 10 }, 10],
  ]) {
    for (const sizes of [[limit + 1], [limit, 1]]) {
      await withPair(async (socket, client) => {
        client.send(Buffer.alloc(limit));
        assert.equal((await socket.receive()).length, limit);
        sizes.forEach((size, index) => client.send(Buffer.alloc(size), { fin: index === sizes.length - 1 }));
        assert.deepEqual([(await client.closed)[0], (await socket.closed).code], [1009, 1009]);
      }, options);
    }
  }
});

test("text that is not UTF-8 closes with 1007, and a broken frame with 1002", async () => {
  for (const [options, code] of [
    [{ binary: false }, 1007],
    [{ mask: false }, 1002],
  ]) {
    await withPair(async (socket, client) => {
      client.send(Buffer.from([0xff]), options);
      assert.deepEqual([(await client.closed)[0], (await socket.closed).code], [code, code]);
    });
  }
});

test("a sender is held to the pace of the handler", () =>
  withPair(async (socket, client) => {
    let sent = 0;
    const next = () => ++sent < 1000 && client.send(Buffer.alloc(2 ** 16), next);
    client.send(Buffer.alloc(2 ** 16), next);
    assert.ok((await levelled(() => sent)) < 1000);
    for (let count = 0; count < 1000; count++) assert.equal((await socket.receive()).length, 2 ** 16);
  }));

test("awaiting send holds the handler to the pace of the client", () =>
  withPair(async (socket, client) => {
    client.pause();
    let sent = 0;
    const sending = (async () => {
      while (sent < 1000 && (await socket.send(Buffer.alloc(2 ** 16)))) sent++;
    })();
    assert.ok((await levelled(() => sent)) < 1000);
    client.terminate();
    await sending;
  }));

test("pings are answered both ways", () =>
  withPair(async (socket, client) => {
    assert.equal(await socket.ping(), true);
    client.ping();
    await once(client, "pong");
  }));

test("a peer that never answers the regular ping is cut", () =>
  withPair(
    async (socket) => assert.equal((await socket.closed).code, 1006),
    { pingInterval: 20 },
    { autoPong: false },
  ));

test("the request's signal lasts as long as the socket", () => {
  let left;
  const api = signal()
    .and(ws())
    .map((given, { accept }) => accept(() => once((left = given), "abort")));
  return withServer(api, async ({ url }) => {
    const client = await wsClient(url);
    assert.ok(!left.aborted);
    client.close();
    await eventually(() => left.aborted);
  });
});

test("a handler that the signal stops is not reported as failing", async () => {
  let ended = false;
  const api = ws()
    .and(signal())
    .map(({ accept }, signal) => accept(() => sleep(60_000, 0, { signal }).finally(() => (ended = true))));
  await withServer(api, async ({ url, errors }) => {
    (await wsClient(url)).close();
    await eventually(() => ended);
    assert.deepEqual(errors, []);
  });
});

test("a message may have 16,384 fragments, and one more closes the socket with 1008", () =>
  withPair(async (socket, client) => {
    const sendIn = (count) => {
      for (let sent = 1; sent <= count; sent++) client.send("a", { fin: sent === count });
    };
    sendIn(16_384);
    assert.equal(await socket.receive(), "a".repeat(16_384));
    sendIn(16_385);
    assert.equal(await socket.receive(), undefined);
    assert.deepEqual([(await socket.closed).code, (await client.closed)[0]], [1008, 1008]);
  }));

test.run();
