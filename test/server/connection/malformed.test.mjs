import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:tls";
import { test } from "uvu";
import { any, body, header, path, reply, signal } from "weft-http";
import { ws } from "weft-http/ws";
import { eventually, open, withServer } from "../../support/http.mjs";
import { certificates, stalled, withHttp2 } from "../../support/transport.mjs";

const GET = "GET / HTTP/1.1\r\nHost: a\r\n";
const POST = "POST / HTTP/1.1\r\nHost: a\r\n";
const CHUNKED = `${POST}Transfer-Encoding: chunked\r\n\r\n`;

const statuses = (text) => [...text.matchAll(/HTTP\/1\.1 (\d{3})/g)].map(([, status]) => Number(status));

function assertProblem(text, status, detail) {
  const [head, content] = text.split("\r\n\r\n");
  assert.deepEqual(statuses(head), [status]);
  assert.match(head, /content-type: application\/problem\+json/);
  assert.match(head, /connection: close/i);
  assert.match(head, new RegExp(`content-length: ${content.length}\\b`));
  assert.equal(JSON.parse(content).status, status);
  assert.match(JSON.parse(content).detail, detail);
}

const REFUSALS = [
  ["a space in a header's name", `${GET}a b: c\r\n\r\n`, 400, /header/i],
  ["an unknown method", "FROB / HTTP/1.1\r\nHost: a\r\n\r\n", 400, /method/],
  ["two lengths", `${POST}Content-Length: 1\r\nContent-Length: 2\r\n\r\n`, 400, /Content-Length/],
  ["a broken chunk", `${CHUNKED}zz\r\n`, 400, /chunk size/],
  ["long chunk extensions", `${CHUNKED}1;${"a".repeat(20_000)}\r\n`, 413, /extensions/],
  ["no host", "GET / HTTP/1.1\r\n\r\n", 400, /host is missing/],
  ["two hosts", `${GET}hOsT: b\r\n\r\n`, 400, /more than one host/],
  ["the same host twice", `${GET}Host: a\r\n\r\n`, 400, /more than one host/],
  ["two hosts in HTTP/1.0", "GET / HTTP/1.0\r\nHost:\r\nhost: a\r\n\r\n", 400, /more than one host/],
  ["an invalid host", "GET / HTTP/1.1\r\nHost: a/b\r\n\r\n", 400, /host is not valid/],
  ["a fragment", "GET /?a=1#b HTTP/1.1\r\nHost: a\r\n\r\n", 400, /%23/],
  ["a transfer coding", `${POST}Transfer-Encoding: gzip, chunked\r\n\r\n0\r\n\r\n`, 400, /content-encoding/],
  ["CONNECT", "CONNECT localhost:1 HTTP/1.1\r\nHost: localhost:1\r\n\r\n", 400, /not a proxy/],
  ["an unknown expectation", `${GET}Expect: wonders\r\n\r\n`, 417, /100-continue/],
  ["a huge header", `${GET}Cookie: ${"a".repeat(2_000_000)}\r\n\r\n`, 431, /16384 bytes/],
];

for (const [name, text, status, detail] of REFUSALS) {
  test(`${name} gets a ${status} that names the cause`, async () => {
    for (const api of [body.text(), path("socket").and(ws()).or(body.text())]) {
      await withServer(api, async ({ port, errors }) => {
        const { write, closed } = await open(port);
        write(text);
        assertProblem(await closed, status, detail);
        assert.deepEqual(errors, []);
      });
    }
  });
}

test("a host must have the syntax of RFC 3986, in both versions of HTTP", () =>
  withHttp2(
    any().map(() => "ok"),
    async ({ send, ask }) => {
      for (const host of [
        "a_b.test.",
        "A:80",
        "a:",
        "192.0.2.1:1",
        "[::1]:80",
        "[v1.a]",
        "%2Frun%2Fa.sock",
      ]) {
        assert.equal((await send("/", { headers: { host } })).status, 200, host);
        assert.equal((await ask({ ":authority": host })).status, 200, host);
      }
      for (const host of ["a b", "a?", "a#", "a\\b", "é", "user@a"])
        assert.equal((await send("/", { headers: { host } })).status, 400, host);
      for (const host of ["a:b", "a:1:2", "[::1", "[1]", "::1", "a%2"]) {
        assert.equal((await send("/", { headers: { host } })).status, 400, host);
        for (const headers of [{ ":authority": host }, { host }, { ":authority": "a", host }])
          assert.match((await ask(headers)).text, /host is not valid/, host);
      }
      assert.equal((await ask({ ":authority": "a:80", host: "A" })).status, 200);
      assert.match((await ask({ ":authority": "a", host: "b" })).text, /more than one host/);
    },
  ));

test("a user name in an HTTP/2 host never reaches a filter", async () => {
  for (const headers of [
    { ":authority": "user@a" },
    { host: "user@a" },
    { ":authority": "a", host: "user@a" },
  ]) {
    const seen = await withHttp2(
      header("host").map((host) => `saw ${host}`),
      ({ ask }) => ask(headers).catch(({ code }) => ({ text: code })),
    );
    // Node 26 drops such a field before we see it, and closes the session if no host is left.
    assert.match(seen.text, /host is not valid|^saw a$|^ERR_HTTP2_SESSION_ERROR$/);
  }
});

test("HTTP/1.0 with chunks is answered, and its connection runs nothing more", async () => {
  let calls = 0;
  const api = body.text().map((text) => (calls++, reply.text(text).withHeader("connection", "keep-alive")));
  await withServer(api, async ({ port }) => {
    const { write, closed } = await open(port);
    const head = "POST / HTTP/1.0\r\nConnection: keep-alive\r\n";
    write(
      `${head}Content-Length: 1\r\n\r\na${head}Transfer-Encoding: chunked\r\n\r\n1\r\nb\r\n0\r\n\r\n${GET}\r\n`,
    );
    assert.match(await closed, /keep-alive.*\r\naHTTP.*connection: close.*\r\nb$/s);
    assert.equal(calls, 2);
  });
});

test("a request that the client ends halfway gets a 400", () =>
  withServer(body.text(), async ({ port }) => {
    const { socket, closed } = await open(port);
    socket.end(`${POST}Content-Length: 9\r\n\r\nabc`);
    assertProblem(await closed, 400, /closed before/);
  }));

test("the refusal also goes out over TLS", () =>
  withServer(
    body.text(),
    async ({ port }) => {
      const socket = connect({ port, host: "127.0.0.1", ca: certificates().authority.cert });
      socket.write(`${GET}a b: c\r\n\r\n`);
      assertProblem(Buffer.concat(await socket.toArray()).toString(), 400, /header/i);
    },
    { tls: certificates().tls },
  ));

test("a refusal does not take the place of the replies to earlier requests", () =>
  withServer(
    any().map(() => new Promise((resolve) => setTimeout(resolve, 10, "slow"))),
    async ({ port }) => {
      const { write, closed } = await open(port);
      write(`${GET}\r\n${GET}\r\nnonsense\r\n\r\n`);
      assert.deepEqual(statuses(await closed), [200, 200, 400]);
    },
  ));

test("a body that breaks after its reply has begun or ended gets no second reply", async () => {
  for (const answer of [() => "early", () => reply.stream(stalled("early"))]) {
    await withServer(any().map(answer), async ({ port }) => {
      const { write, until, closed } = await open(port);
      write(CHUNKED);
      await until(/early/);
      write("zz\r\n");
      assert.deepEqual(statuses(await closed), [200]);
    });
  }
});

test("a stream is stopped when its client sends nonsense and leaves", async () => {
  for (const rest of ["nonsense\r\n\r\n", "GET / HT"]) {
    const producer = stalled("first");
    await withServer(
      any().map(() => reply.stream(producer)),
      async ({ port }) => {
        const { socket, write, until } = await open(port);
        write(`${GET}\r\n`);
        await until(/first/);
        socket.end(rest);
        await eventually(() => producer.stopped);
      },
    );
  }
});

test("the signal fires for a request whose body breaks", async () => {
  let seen;
  const api = signal()
    .map((given) => (seen = given))
    .and(body.text());
  await withServer(api, async ({ port }) => {
    (await open(port)).write(`${CHUNKED}zz\r\n`);
    await eventually(() => seen?.aborted);
  });
});

test("no header is dropped for coming after many others", () =>
  withServer(header("last"), async ({ port }) => {
    const { write, closed } = await open(port);
    write(`${GET}Connection: close\r\n${"a:b\r\n".repeat(2100)}Last: here\r\n\r\n`);
    assert.match(await closed, /\r\n\r\nhere$/);
  }));

test("HTTP/2 takes as many cookies as a browser keeps", () =>
  withHttp2(header("cookie"), async ({ ask }) => {
    const cookie = Array.from({ length: 180 }, (_, index) => `c${index}=1`);
    assert.equal((await ask({ cookie })).text, cookie.join("; "));
  }));

test("a streamed reply that reads the body asks for it first", () =>
  withHttp2(
    body.stream().map((bytes) => reply.stream(bytes)),
    async ({ port, session }) => {
      const { write, until } = await open(port);
      write(`${POST}Expect: 100-continue\r\nContent-Length: 4\r\n\r\n`);
      assert.deepEqual(statuses(await until(/ 200 /)), [100, 200]);
      write("echo");
      await until(/echo/);

      const stream = session.request({ ":method": "POST", expect: "100-continue" });
      const first = await Promise.race(
        ["continue", "response"].map((name) => once(stream, name).then(() => name)),
      );
      assert.equal(first, "continue");
      assert.equal(Buffer.concat(await stream.end("echo").toArray()).toString(), "echo");
    },
  ));

test.run();
