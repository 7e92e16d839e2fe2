// The options and the shutdown of `serve`, on fixtures/servers.mjs. Where a runtime differs, the case says how, and
// so does docs/guides/runtimes.md.
import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { eventually } from "../support/http.mjs";
import { certificates, curl, scratch } from "../support/transport.mjs";

const get = (path) => `GET ${path} HTTP/1.1\r\nHost: a\r\n\r\n`;
const own = (runtime) => (runtime === "Node" ? "node:http" : "native");
const serverOf = async ({ ask }) => (await ask("/server")).text;

/** Longer than any test, so that only a graceful shutdown can end in time. */
const PATIENT = { deadline: 600_000 };

function keyPair() {
  const { key, cert } = certificates().server;
  return { key: String(key), cert: String(cert) };
}

const listening = {
  async "the port, the URL and the client's address"({ serve, runtime }) {
    const server = await serve();
    assert.equal(server.url, `http://127.0.0.1:${server.port}`);
    assert.equal(await serverOf(server), own(runtime));
    const { until, socket } = await server.sending(get("/client"));
    assert.ok((await until(/}$/)).endsWith(`{"address":"127.0.0.1","port":${socket.localPort}}`));
    socket.destroy();
  },
  async "a proxy is trusted by its address"({ serve }) {
    for (const [trusted, client] of [
      ["127.0.0.1", "192.0.2.1"],
      ["192.0.2.2", "127.0.0.1"],
    ]) {
      const { ask } = await serve({ proxy: { trust: [trusted] } });
      assert.equal(
        (await ask("/client", { headers: { "x-forwarded-for": "192.0.2.1" } })).json.address,
        client,
      );
    }
  },
  async "a log, a wrapper and onError can read the request after its reply"({ serve }) {
    const headers = { "x-value": "1", "x-forwarded-for": "192.0.2.1" };
    for (const late of ["log", "wrapper", "thrown", "broken"]) {
      for (const proxy of [undefined, { trust: ["127.0.0.1"] }]) {
        const { ask, release, noted } = await serve({ late, proxy });
        await ask("/", { headers }).catch(() => {});
        await release();
        await noted(`late ${proxy ? "192.0.2.1" : "127.0.0.1"} 1`);
      }
    }
  },
  async "a client cannot hide its address by leaving"({ serve }) {
    const { sending, release, noted } = await serve({ late: "filter" });
    const { socket } = await sending(get("/"));
    await noted("watching");
    socket.destroy();
    await release();
    await noted("late 127.0.0.1 undefined");
  },
  async "a target that contradicts Host is refused, though Bun shows only Host"({ serve, runtime }) {
    const { ask } = await serve();
    assert.equal((await ask("http://a/host", { headers: { host: "A:80" } })).text, "a");
    assert.equal(
      (await ask("http://b/host", { headers: { host: "a" } })).status,
      runtime === "Bun" ? 200 : 400,
    );
  },
  async "a host name"({ serve }) {
    const { url, port } = await serve({ host: "localhost" });
    assert.equal(url, `http://localhost:${port}`);
    assert.ok(await curl(`${url}/client`));
  },
  async "a failure to listen has its code"({ serve, runtime }) {
    const { port } = await serve();
    await assert.rejects(serve({ port }), { code: "EADDRINUSE", message: /the port is in use/ });
    const path = scratch(`${runtime}.txt`);
    writeFileSync(path, "");
    await assert.rejects(serve({ path }), { code: "EADDRINUSE", message: /not a socket/ });
  },
  async "a Unix socket"({ serve, runtime }) {
    const path = scratch(`${runtime}.sock`);
    const { url, port, close } = await serve({ path });
    assert.deepEqual([url, port], [`unix:${path}`, 0]);
    assert.equal(
      await curl("--unix-socket", path, "http://a/server", "http://a/client"),
      `${own(runtime)}unknown`,
    );
    await assert.rejects(serve({ path }), { code: "EADDRINUSE" });
    await close();
    assert.ok(!existsSync(path));
  },
  async "TLS, where the guard for client certificates refuses"({ serve, runtime }) {
    const { url } = await serve({ tls: keyPair() });
    assert.match(url, /^https:/);
    assert.equal(await curl(`${url}/server`), own(runtime));
    assert.match(await curl(`${url}/certificate`), /"status":403/);
    await assert.rejects(serve({ tls: { ...keyPair(), key: "key.pem" } }), /not its path/);
  },
};

const limits = {
  async "a body above Bun's own limit of 128 MiB"({ serve, runtime }) {
    if (runtime !== "Bun") return;
    const size = 2 ** 27 + 1;
    const { sending } = await serve();
    const { until, write, socket } = await sending(
      `POST /size HTTP/1.1\r\nHost: a\r\nContent-Length: ${size}\r\n\r\n`,
    );
    write(Buffer.alloc(size));
    await until(new RegExp(`^HTTP/1.1 200.*${size}$`, "s"));
    socket.destroy();
  },
  async "a body that stalls"({ serve }) {
    const { sending } = await serve({ limits: { bodyTimeout: 20 } });
    const { until, socket } = await sending("POST /text HTTP/1.1\r\nHost: a\r\nContent-Length: 5\r\n\r\na");
    assert.match(await until(/"status":408/), /connection: close/i);
    socket.destroy();
  },
};

const onNodeHttp = {
  async "node:http gives HTTP/2"({ serve }) {
    const { url } = await serve({ http2: true });
    for (let count = 0; count < 10; count++)
      assert.equal(await curl("--http2-prior-knowledge", `${url}/server`), "node:http");
  },
  async "http2: false is held"({ serve }) {
    const { url } = await serve({ http2: false });
    await assert.rejects(curl("--http2-prior-knowledge", `${url}/server`));
  },
  async "node:http asks for a client's certificate"({ serve }) {
    const ca = String(certificates().authority.cert);
    const { url } = await serve({ tls: { ...keyPair(), ca, clientCertificate: "required" } });
    await assert.rejects(curl(`${url}/server`));
  },
  async "node:http holds the limits on a head"({ serve }) {
    const small = await serve({ maxHeaderSize: 500 });
    assert.equal((await small.ask("/server", { headers: { a: "a".repeat(500) } })).status, 431);
    const long = await serve({ limits: { urlSize: 100_000 } });
    assert.equal((await long.ask(`/server?${"a".repeat(99_000)}`)).status, 200);
  },
  async "node:http holds the timeouts"({ serve }) {
    const idle = await (await serve({ keepAliveTimeout: 20 })).sending(get("/server"));
    const partial = await (await serve({ headersTimeout: 50 })).sending("GET / HT");
    const server = await serve({ sendTimeout: 50 });
    const { socket } = await server.sending(get("/download"));
    socket.pause();
    await server.noted("aborted");
    socket.destroy();
    assert.match(await partial.closed, /^(?:HTTP\/1.1 408|$)/);
    assert.match(await idle.closed, /^HTTP\/1.1 200/);
  },
};

const closing = {
  async "close ends an idle connection and an event stream, and answers a slow request"({ serve }) {
    const server = await serve();
    const [idle, slow, events] = await Promise.all(
      ["/client", "/slow", "/events"].map(get).map(server.sending),
    );
    await Promise.all([idle.until(/}$/), server.noted("waiting"), events.until(/first/)]);
    const closed = server.close(PATIENT);
    await idle.closed;
    assert.match(await events.closed, /first\n\n\r\n0\r\n\r\n$/);
    await server.noted("events stopped");
    await assert.rejects(server.ask("/server"), { code: "ECONNREFUSED" });
    await server.release();
    assert.match(await slow.closed, /connection: close.*late$/is);
    await closed;
    assert.deepEqual((await server.inspect()).notes, ["waiting", "events stopped"]);
  },
  async "close lets an upload finish, until the deadline"({ serve }) {
    for (const size of [2, 7000]) {
      const server = await serve();
      const head = `POST /noted HTTP/1.1\r\nHost: a\r\nContent-Length: ${size}\r\n\r\n`;
      const [upload, stalled, events] = await Promise.all(
        [`${head}a`, head, get("/events")].map(server.sending),
      );
      await eventually(async () => (await server.inspect()).notes.length === 2);
      await events.until(/first/);
      const closed = server.close(PATIENT);
      await server.noted("events stopped");
      upload.write("b".repeat(size - 1));
      assert.match(await upload.until(/ab+$/), new RegExp(`^HTTP/1.1 200 .*ab{${size - 1}}$`, "s"));
      await Promise.all([closed, server.close({ deadline: 0 })]);
      assert.doesNotMatch(await stalled.closed, /^HTTP\/1.1 200/);
    }
  },
  async "the deadline cuts requests, where Deno answers 503, and aborts their signals"({ serve, runtime }) {
    const server = await serve();
    const [slow, watched, download] = await Promise.all(
      ["/slow", "/watched", "/download"].map(get).map(server.sending),
    );
    download.socket.once("data", () => download.socket.pause());
    await Promise.all([server.noted("waiting"), server.noted("watching"), download.until(/200/)]);
    await Promise.all([server.close(PATIENT), server.close({ deadline: 20 })]);
    for (const { closed } of [slow, watched])
      assert.match(await closed, runtime === "Deno" ? /^HTTP\/1.1 503/ : /^$/);
    download.socket.resume();
    assert.ok(!(await download.closed).endsWith("\r\n0\r\n\r\n"));
    assert.deepEqual((await server.inspect()).notes.sort(), ["aborted", "aborted", "waiting", "watching"]);
  },
  async "drain lets an idle connection make one more request"({ serve }) {
    const server = await serve();
    const [idle, events] = await Promise.all(["/client", "/events"].map(get).map(server.sending));
    await Promise.all([idle.until(/}$/), events.until(/first/)]);
    const closed = server.close({ ...PATIENT, drain: PATIENT.deadline });
    await server.noted("events stopped");
    idle.write(get("/server"));
    assert.match(await idle.until(/}HTTP.*(?:native|node:http)$/s), /}HTTP\/1.1 200.*connection: close/is);
    await Promise.all([server.close({ deadline: 0 }), closed, idle.closed, events.closed]);
  },
};

export const SERVE_CASES = { ...listening, ...limits, ...onNodeHttp, ...closing };
