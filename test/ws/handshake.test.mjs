import assert from "node:assert/strict";
import { once } from "node:events";
import { test } from "uvu";
import { any, auth, compression, header, log, reply, replyHeaders, signal, timeout, wrap } from "weft-http";
import { ws } from "weft-http/ws";
import { at } from "../support/filters.mjs";
import { ask, eventually, open, withServer } from "../support/http.mjs";
import { certificates, withHttp2, wsClient } from "../support/transport.mjs";

const HANDSHAKE = {
  connection: "keep-alive, Upgrade",
  upgrade: "WebSocket",
  "sec-websocket-version": "13",
  "sec-websocket-key": "dGhlIHNhbXBsZSBub25jZQ==",
};
const lines = Object.entries(HANDSHAKE).map(([name, value]) => `${name}: ${value}\r\n`);
const RAW = `GET / HTTP/1.1\r\nHost: a\r\n${lines.join("")}\r\n`;

const greeting = (options) =>
  ws(options).map(({ accept }) => accept((socket) => socket.send(`é ${socket.protocol}`)));
const refusal = (filter, headers) => ask(filter, "/", { headers: { ...HANDSHAKE, ...headers } });

async function greetingAt(...args) {
  const client = await wsClient(...args);
  await client.closed;
  return client.received[0];
}

test("guards run before the upgrade, and a refusal is an ordinary answer", () =>
  withServer(
    at("GET /")
      .and(auth.bearer(async (token) => token === "good"))
      .and(greeting()),
    async ({ url, port, send }) => {
      assert.ok(await greetingAt(url, [], { headers: { authorization: "Bearer good" } }));
      const { write, closed } = await open(port);
      write(RAW);
      assert.match(await closed, /^HTTP\/1.1 401.*application\/problem\+json.*"status":401/s);
      assert.equal((await send("/other", { headers: HANDSHAKE })).json.status, 404);
    },
  ));

test("a request that is no upgrade is 426, and another alternative may take it", async () => {
  for (const init of [{}, { headers: { upgrade: "websocket" } }, { method: "HEAD", headers: HANDSHAKE }]) {
    const { status, headers } = await ask(greeting(), "/", init);
    assert.deepEqual([status, headers.upgrade], [426, "websocket"]);
    assert.match(headers.connection, /upgrade/);
  }
  assert.equal((await ask(greeting(), "/", { method: "POST", headers: HANDSHAKE })).status, 405);
  assert.equal((await ask(greeting().or(any().map(() => "page")))).text, "page");
  await withHttp2(greeting(), async ({ ask }) => assert.match((await ask()).text, /426.*over HTTP\/1.1/));
});

test("a malformed handshake is told what is wrong", async () => {
  for (const [headers, status, detail] of [
    [{ "sec-websocket-version": "8" }, 426, /version must be 13/],
    [{ "sec-websocket-key": "short" }, 400, /key must be 16 bytes/],
    ...["a b", "a,,b", "a, a", "", "a,\xa0b"].map((list) => [
      { "sec-websocket-protocol": list },
      400,
      /list of/,
    ]),
    [{ "content-length": "2" }, 400, /no body/],
  ]) {
    const { json, errors } = await refusal(greeting(), headers);
    assert.deepEqual([json?.status, errors], [status, []], JSON.stringify(headers));
    assert.match(json.detail, detail);
  }
  assert.equal(
    (await refusal(greeting(), { "sec-websocket-version": "8" })).headers["sec-websocket-version"],
    "13",
  );
});

test("a handshake may follow a finished request, but not be pipelined behind one", () =>
  withServer(
    at("GET /first")
      .map(async () => "first")
      .or(greeting()),
    async ({ port }) => {
      const first = "GET /first HTTP/1.1\r\nHost: a\r\n\r\n";
      const { write, until, socket } = await open(port);
      write(first + RAW);
      await until(/first.*400.*pipelined.*}$/s);
      write(RAW);
      await until(/101 Switching.*s3pPLMBiTxaQ9kYGzzhZRbK\+xOo=/s);
      socket.destroy();
    },
  ));

test("only this host's pages and those that are listed may connect", async () => {
  for (const [origins, allowed, refused] of [
    [undefined, ["http://a.test", "https://a.test"], ["http://b.test", "http://a.test:81", "null", ""]],
    [["https://b.test"], ["http://a.test", "https://b.test"], ["http://b.test", "https://b.test.c.test"]],
    [(origin) => origin.endsWith(".b.test"), ["https://c.b.test"], ["https://b.test"]],
    [async () => false, [], ["https://b.test"]],
    ["*", ["https://b.test", "null"], []],
  ]) {
    await withServer(greeting({ origins }), async ({ url, send }) => {
      assert.ok(await greetingAt(url));
      for (const origin of allowed)
        assert.ok(await greetingAt(url, [], { origin, headers: { host: "a.test" } }));
      for (const origin of refused) {
        assert.equal(
          (await send("/", { headers: { ...HANDSHAKE, host: "a.test", origin } })).json.status,
          403,
        );
      }
    });
  }
});

test("over TLS, this host's page on plain HTTP is a stranger", () => {
  const { tls } = certificates();
  return withServer(
    greeting(),
    async ({ url }) => {
      assert.ok(await greetingAt(url, [], { ca: tls.ca, origin: url }));
      await assert.rejects(wsClient(url, [], { ca: tls.ca, origin: url.replace("https", "http") }), /403/);
    },
    { tls, http2: true },
  );
});

test("the server's preference picks the subprotocol", async () => {
  const api = greeting({ protocols: ["v2", "v1"] }).or(greeting({ protocols: ["old"] }));
  await withServer(api, async ({ url }) => {
    assert.equal(await greetingAt(url, ["v1", "v2"]), "é v2");
    assert.equal(await greetingAt(url, ["other", "old"]), "é old");
  });
  for (const headers of [{}, { "sec-websocket-protocol": "other" }]) {
    assert.match((await refusal(api, headers)).json.detail, /must offer one of: v2, v1/);
  }
  await withServer(greeting(), ({ url }) => assert.rejects(wsClient(url, ["v1"]), /no subprotocol/));
});

test("the headers of the reply and of wrappers go out on the 101, and a log sees it", () => {
  const entries = [];
  const api = greeting()
    .map((accepted) =>
      accepted.withHeaders({ "set-cookie": ["a=1", "b=2"], "x-name": "café", connection: "close" }),
    )
    .with(wrap.around(async (_, next) => (await next()).withHeader("x-around", "1")))
    .with(replyHeaders({ "x-outer": "1" }))
    .with(compression())
    .with(timeout(20_000))
    .with(log((entry) => entries.push(entry.status)));
  return withServer(api, async ({ url }) => {
    const { headers, closed, received } = await wsClient(url, [], { headers: { "accept-encoding": "gzip" } });
    assert.deepEqual(headers["set-cookie"], ["a=1", "b=2"]);
    assert.deepEqual([headers["x-name"], headers["x-around"], headers["x-outer"]], ["café", "1", "1"]);
    await closed;
    assert.deepEqual([received, entries], [["é undefined"], [101]]);
  });
});

test("nothing is upgraded unless the accepting reply is the one sent", async () => {
  const accepted = ws().map(({ accept }) => accept(assert.fail));
  assert.equal((await refusal(accepted.map((ready) => ready.withStatus(403)))).status, 403);
  const large = Array.from({ length: 64 }, () => Buffer.alloc(2 ** 17));
  const { bytes, errors } = await refusal(accepted.map(() => reply.stream(ReadableStream.from(large))));
  assert.deepEqual([bytes.length, errors], [2 ** 23, []]);
});

test("a client that leaves while a guard runs fires the signal and reaches no handler", async () => {
  for (const leave of ["end", "resetAndDestroy"]) {
    let left;
    const waiting = signal().map((given) => once((left = given), "abort"));
    const api = waiting.and(ws()).map((_, { accept }) => accept(assert.fail));
    await withServer(api, async ({ port, errors }) => {
      const { write, socket, closed } = await open(port);
      write(RAW);
      await eventually(() => left);
      socket[leave]();
      await eventually(() => left.aborted);
      assert.deepEqual([await closed, errors], ["", []]);
    });
  }
});

test("a message sent together with the handshake is not lost", () => {
  const api = ws().map(async ({ accept }) =>
    accept(async (socket) => socket.send(`got ${await socket.receive()}`)),
  );
  return withServer(api, async ({ port }) => {
    const { write, until, socket } = await open(port);
    write(Buffer.from(`${RAW}\x81\x82\0\0\0\0hi`, "latin1"));
    await until(/got hi/);
    socket.destroy();
  });
});

test("misuse", () => {
  for (const options of [
    { protocols: [] },
    { protocols: "chat" },
    { protocols: ["a b"] },
    { origins: "https://a.test" },
    { origins: ["https://a.test/"] },
    { origins: ["a.test"] },
    { maxMessageSize: 0 },
    { maxMessageSize: Infinity },
    { pingInterval: -1 },
    { origin: "*" },
  ]) {
    assert.throws(() => ws(options), /expects .* but got|has no option/);
  }
});

const picking = (options) =>
  header("x-pick")
    .and(greeting(options))
    .map((pick, accepted) => accepted.withHeader("Sec-WebSocket-Protocol", pick));
const pick = (name) => ({ headers: { "x-pick": name } });

test("a reply header picks the subprotocol for one request", async () => {
  for (const options of [undefined, { protocols: ["v2", "v1"] }]) {
    await withServer(picking(options), async ({ url, errors }) => {
      for (const name of ["v1", "v2"]) {
        const client = await wsClient(url, ["v1", "v2"], pick(name));
        await client.closed;
        assert.deepEqual([client.protocol, client.received, errors], [name, [`é ${name}`], []]);
      }
    });
  }
});

test("a pick that the client did not offer, or that is not in protocols, is reported and not sent", async () => {
  await withServer(picking(), async ({ url, errors }) => {
    await assert.rejects(wsClient(url, ["v1", "v2"], pick("v1, v2")), /no subprotocol/);
    assert.equal(await greetingAt(url, [], pick("v3")), "é undefined");
    assert.match(errors[0].message, /one subprotocol that the client offered, but got "v1, v2"/);
    assert.match(errors[1].message, /offered, but got "v3"/);
  });
  await withServer(picking({ protocols: ["v1"] }), async ({ url, errors }) => {
    assert.equal(await greetingAt(url, ["v1", "v2"], pick("v2")), "é v1");
    assert.match(errors[0].message, /one of the option protocols, but got "v2"/);
  });
});

test.run();
