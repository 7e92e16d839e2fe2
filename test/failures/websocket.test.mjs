// Faults before, in and after the upgrade to a WebSocket.
import assert from "node:assert/strict";
import { test } from "uvu";
import { signal } from "weft-http";
import { ws } from "weft-http/ws";
import { open } from "../support/http.mjs";
import { wsClient } from "../support/transport.mjs";
import { HANDSHAKE, PROTOCOLS } from "./clients.mjs";
import { until, watching } from "./watch.mjs";
import { blow, never, WAYS } from "./ways.mjs";

const [HTTP1] = PROTOCOLS;
const accepting = (session) => ws().map((handshake) => handshake.accept(session));

/** The text "a", as a client sends it. */
const FRAME = Buffer.from([0x81, 0x81, 0, 0, 0, 0, 0x61]);

test("a session fails: it closes with 1011, and onError gets what was thrown", () => {
  let current;
  const api = accepting(() => current());
  return watching(HTTP1, api, async ({ url, errors }) => {
    for (const [name, fail, thrown] of WAYS) {
      current = fail;
      const client = await wsClient(url);
      await until(() => errors.length > 0);
      assert.deepEqual(await client.closed, [1011, ""], name);
      assert.ok(errors.length === 1 && errors.pop() === thrown, name);
    }
  });
});

test("a test of origins that fails, or is async, lets no one in", () => {
  let current;
  const api = ws({ origins: () => current() }).map((handshake) => handshake.accept(never));
  return watching(HTTP1, api, async ({ url }) => {
    for (current of [blow, async () => blow()]) {
      await assert.rejects(wsClient(url, [], { origin: "https://a.test" }), /Unexpected server response/);
    }
  });
});

for (const [stage, filter, sent, answer] of [
  ["while a guard never ends", ws().map(never), ""],
  ["while a guard never ends, having sent a message", ws().map(never), FRAME],
  ["while a session never ends", accepting(never), "", /101/],
  ["in a frame", accepting(never), FRAME.subarray(0, 4), /101/],
  ["without answering the close", accepting(() => {}), "", /\x88/],
  [
    "in a large message to it",
    accepting((socket) => socket.send(Buffer.alloc(32 * 1024 * 1024))),
    "",
    /\x82/,
  ],
]) {
  test(`a client leaves ${stage}`, () => {
    let left;
    const noting = signal().map((each) => void (left = each));
    return watching(HTTP1, noting.and(filter), async ({ port, errors }) => {
      for (const leave of Object.values(HTTP1.leavings)) {
        left = undefined;
        const connection = await open(port);
        connection.write(Buffer.concat([Buffer.from(HANDSHAKE), Buffer.from(sent)]));
        connection.socket.on(
          "data",
          (chunk) => answer?.test(chunk.toString("latin1")) && connection.socket.pause(),
        );
        await (answer ? connection.until(answer) : until(() => left));
        leave(connection);
        await until(() => left.aborted);
      }
      assert.deepEqual(errors, []);
    });
  });
}

test("a client that sends on and on before its handshake is answered is cut", () =>
  watching(HTTP1, ws().map(never), async ({ port }) => {
    const { socket, write, closed } = await open(port);
    write(HANDSHAKE + "a".repeat(2 * 1024 * 1024));
    await until(() => socket.destroyed);
    assert.equal(await closed, "");
  }));

for (const method of ["send", "receive", "ping"]) {
  test(`a session that calls ${method} for ever after its client has left lets other requests in`, () => {
    let state = "unstarted";
    const api = accepting(async (socket) => {
      await socket.closed;
      state = "running";
      for (const limit = Date.now() + 20_000; state === "running" && Date.now() < limit;)
        await socket[method]("a");
      state = "ended";
    });
    return watching(HTTP1, api, async ({ url, send }) => {
      (await wsClient(url)).terminate();
      await until(() => state !== "unstarted");
      assert.equal((await send("/next")).status, 200);
      assert.equal(state, "running");
      state = "stopping";
    });
  });
}

test.run();
