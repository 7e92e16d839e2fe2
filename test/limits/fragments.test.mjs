// The ws package sets this limit, and docs/reference/websocket.md states it.
import assert from "node:assert/strict";
import { test } from "uvu";
import { ws } from "weft-http/ws";
import { eventually, withServer } from "../support/http.mjs";
import { wsClient } from "../support/transport.mjs";

const lengths = ws().map(({ accept }) =>
  accept(async (socket) => {
    for await (const message of socket) await socket.send(String(message.length));
  }),
);

test("a WebSocket message may have 16,384 fragments, and no more", () =>
  withServer(lengths, async ({ url }) => {
    const client = await wsClient(url);
    const sendInFragments = (count) => {
      for (let sent = 1; sent <= count; sent++) client.send("a", { fin: sent === count });
    };
    sendInFragments(16_384);
    await eventually(() => client.received.length > 0);
    assert.deepEqual(client.received, ["16384"]);
    sendInFragments(16_385);
    assert.equal((await client.closed)[0], 1008);
  }));

test.run();
