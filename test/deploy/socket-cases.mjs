// WebSockets under `serve`, on fixtures/servers.mjs.
import assert from "node:assert/strict";
import { eventually } from "../support/http.mjs";
import { levelled, wsClient } from "../support/transport.mjs";

/** A client on a server of its own. */
async function connect(serve, path, ...rest) {
  const server = await serve({ sockets: true });
  return { ...server, client: await wsClient(server.url + path, ...rest) };
}

export const SOCKET_CASES = {
  async "only Bun serves WebSockets itself, and an offer of h2c is ignored beside them"({ serve, runtime }) {
    const { ask } = await serve({ sockets: true });
    assert.equal((await ask("/server")).text, runtime === "Bun" ? "native" : "node:http");
    assert.equal(
      (await ask("/text", { headers: { connection: "Upgrade", upgrade: "h2c" }, body: "a" })).text,
      "a",
    );
    assert.equal((await ask("/echo")).status, 426);
  },
  async "messages go both ways, and the peer's close reaches the socket and the signal"({ serve }) {
    const { client, noted } = await connect(serve, "/echo");
    const messages = ["é", "", Buffer.from([0, 255]), Buffer.alloc(0), "€".repeat(100_000)];
    for (const message of messages) client.send(message);
    await eventually(() => client.received.length === messages.length);
    assert.deepEqual(client.received, messages);
    client.close(4000, "Bye");
    await noted("closed 4000 Bye");
    await noted("aborted");
  },
  async "guards run first, and the reply's headers go out on the 101"({ serve }) {
    const { client, url } = await connect(serve, "/guarded", [], {
      headers: { authorization: "Bearer good" },
    });
    assert.deepEqual([await client.closed, client.received], [[1000, ""], ["in"]]);
    assert.deepEqual([client.headers["set-cookie"].length, client.headers["x-outer"]], [2, "1"]);
    await assert.rejects(wsClient(`${url}/guarded`, [], { headers: { authorization: "Bearer bad" } }), /401/);
    await assert.rejects(wsClient(`${url}/echo`, [], { origin: "https://other.test" }), /403/);
  },
  async "the server picks the subprotocol, or none"({ serve }) {
    const { client, url } = await connect(serve, "/protocol", ["v1", "v2"]);
    await client.closed;
    assert.deepEqual([client.protocol, client.received], ["v2", ["v2"]]);
    await assert.rejects(wsClient(`${url}/protocol`, ["other"]), /400/);
    await assert.rejects(wsClient(`${url}/echo`, ["v1"]), /no subprotocol/);
  },
  async "close follows what was sent, and a throw closes with 1011"({ serve }) {
    const { client, url, noted } = await connect(serve, "/close");
    assert.deepEqual([await client.closed, client.received[0].length], [[4001, "Enough"], 2 ** 23]);
    assert.deepEqual(await (await wsClient(`${url}/throws`)).closed, [1011, ""]);
    await noted("Error: Secret.");
  },
  async "each route has its own limit, and both ends learn why a socket failed"({ serve }) {
    for (const [path, message, options, code] of [
      ["/small", "é".repeat(6), {}, 1009],
      ["/echo", Buffer.alloc(2 ** 20 + 1), {}, 1009],
      ["/echo", Buffer.from([0xff]), { binary: false }, 1007],
      ["/echo", "a", { mask: false }, 1002],
    ]) {
      const { client, inspect } = await connect(serve, path);
      client.on("error", () => {}).send(message, options);
      assert.deepEqual([(await client.closed)[0], client.received], [code, []]);
      await eventually(async () => (await inspect()).notes.some((note) => note.startsWith(`closed ${code}`)));
    }
  },
  async "a ping is answered, and a peer that answers none is cut"({ serve }) {
    const { client, url, noted } = await connect(serve, "/ping");
    await client.closed;
    assert.deepEqual(client.received, ["true"]);
    await wsClient(`${url}/pinged`, [], { autoPong: false });
    await noted("closed 1006");
  },
  async "a sender is held to the pace of the handler"({ serve }) {
    const { client, release } = await connect(serve, "/late");
    let sent = 0;
    let total = 1000;
    const next = () => (++sent < total ? client.send(Buffer.alloc(2 ** 16), next) : client.send("last"));
    next();
    assert.ok((await levelled(() => sent)) < total);
    total = 0;
    await release();
    assert.equal((await client.closed)[0], 1000);
  },
  async "awaiting send holds the handler to the pace of the client"({ serve }) {
    const { client, inspect, noted } = await connect(serve, "/flood");
    client.pause();
    assert.ok((await levelled(async () => (await inspect()).sent)) < 1000);
    client.terminate();
    await noted("flood ended");
  },
  async "close ends a WebSocket with 1001, and the deadline cuts one that does not read"({ serve }) {
    const { client, close } = await connect(serve, "/echo");
    await close({ deadline: 600_000 });
    assert.equal((await client.closed)[0], 1001);
    const stalled = await connect(serve, "/flood");
    stalled.client.pause();
    await levelled(async () => (await stalled.inspect()).sent);
    await stalled.close({ deadline: 20 });
    await stalled.noted("aborted");
    stalled.client.terminate();
  },
};
