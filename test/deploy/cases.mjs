// What a client sees of fixtures/api.ts. Where a runtime differs, the case says how, and so does
// docs/guides/runtimes.md.
import assert from "node:assert/strict";
import { createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { request } from "node:http";
import * as zlib from "node:zlib";
import { eventually } from "../support/http.mjs";
import { levelled } from "../support/transport.mjs";

/** Above the 64 KiB that are read at once, so it is streamed. */
const LARGE = randomBytes(150_000).toString("hex");
export const FILES = {
  "public/digits.txt": "0123456789",
  "public/large.txt": LARGE,
  "public/hundred.txt": "0123456789".repeat(10),
  "public/guide/index.html": "<p>Guide",
  "public/.secret": "hidden",
};

const BYTES = randomBytes(200_000);
const DIGEST = createHash("sha256").update(BYTES).digest("hex");
const CODINGS = {
  gzip: [zlib.gzipSync, zlib.gunzipSync],
  deflate: [zlib.deflateSync, zlib.inflateSync],
  br: [
    (bytes) => zlib.brotliCompressSync(bytes, { params: { [zlib.constants.BROTLI_PARAM_QUALITY]: 1 } }),
    zlib.brotliDecompressSync,
  ],
};

const head = (line, ...fields) => [`${line} HTTP/1.1`, "Host: a.test", ...fields, "", ""].join("\r\n");
const typed = (type, body) => ({ headers: { "content-type": type }, body });
const noted = (ask, note) =>
  eventually(
    async () => (await ask("/notes")).json.some((each) => each.startsWith(note)),
    () => `Never noted: ${note}`,
  );

/** Asserts the status, and the text and headers that are given. */
async function expect(asking, status, text, headers = {}) {
  const answer = await asking;
  assert.equal(answer.status, status, `${answer.status} ${answer.text.slice(0, 200)}`);
  if (text !== undefined) assert.equal(answer.text, text);
  for (const [name, value] of Object.entries(headers))
    assert.deepEqual([name, answer.headers[name]], [name, value]);
  return answer;
}

async function expectProblem(asking, status, headers) {
  const { json } = await expect(asking, status, undefined, {
    "content-type": "application/problem+json",
    ...headers,
  });
  assert.equal(json.status, status);
  return json;
}

async function form(...entries) {
  const data = new FormData();
  for (const entry of entries) data.append(...entry);
  const encoded = new Response(data);
  return typed(encoded.headers.get("content-type"), Buffer.from(await encoded.arrayBuffer()));
}

async function responseTo(port, path, headers) {
  const [response] = await once(
    request({ host: "127.0.0.1", port, path, headers, agent: false }).end(),
    "response",
  );
  return response;
}

const routing = {
  async "routes, with their types and lengths"({ ask }) {
    await expect(ask("/"), 200, "home", {
      "content-type": "text/plain; charset=utf-8",
      "content-length": "4",
    });
    await expect(ask("/items/7/"), 200, '{"id":7}', { "content-type": "application/json" });
    await expect(ask("/class/1/2.5"), 200, "3.5");
  },
  async "404, and 405 with Allow"({ ask }) {
    for (const target of ["/nowhere", "/items/x", "//items/7"]) await expectProblem(ask(target), 404);
    await expectProblem(ask("/items/7", { method: "PUT" }), 405, { allow: "DELETE, GET, HEAD" });
  },
  async "404 for an unknown path behind a method filter, and for a handler's own not-found"({ ask }) {
    await expect(ask("/method-first", { method: "PATCH" }), 200, "patched");
    await expectProblem(ask("/nowhere", { method: "DELETE" }), 404);
    await expectProblem(ask("/missing"), 404);
  },
  async "HEAD has the headers of GET and no body"({ ask }) {
    await expect(ask("/", { method: "HEAD" }), 200, "", { "content-length": "4" });
    await expect(ask("/files/large.txt", { method: "HEAD" }), 200, "", { "content-length": "300000" });
    await expect(ask("/stream", { method: "HEAD" }), 200, "", { "content-length": undefined });
  },
  async "parameters are decoded once"({ ask }) {
    await expect(ask("/names/caf%C3%A9%2F%2541"), 200, "café/%41");
    await expect(ask("/tail/a/b"), 200, "a/b");
    await expect(ask("/caf%C3%A9/a%2Fb%20c"), 200, "a/b c");
    for (const name of ["%E0%A4%A", "50%"]) await expectProblem(ask(`/names/${name}`), 400);
  },
  async "a large integer is never rounded"({ ask }) {
    await expectProblem(ask("/items/9007199254740993"), 404);
    await expect(ask("/big/9007199254740993"), 200, "9007199254740993");
  },
  async "dot segments, which only Bun resolves"({ ask, runtime }) {
    await expect(ask("/names/../items/7"), runtime === "Bun" ? 200 : 404);
    await expect(ask("/names/../bearer"), runtime === "Bun" ? 401 : 404);
  },
  async "the query is converted and checked"({ ask }) {
    await expect(ask("/search?limit=2&tag=a+b&tag=%26&x=1"), 200, '{"limit":2,"tag":["a b","&"]}');
    await expect(ask("/search?limit=2&tag=%2B01"), 200, '{"limit":2,"tag":["+01"]}');
    await expect(ask("/optional"), 200, "{}");
    assert.equal((await expectProblem(ask("/search?limit=x"), 400)).errors[0].pointer, "/limit");
  },
  async "request headers"({ ask }) {
    await expect(ask("/header", { headers: { "X-Value": ["a", "b"] } }), 200, "a, b");
    await expect(ask("/header", { headers: { "x-value": "café" } }), 200, "café");
    await expectProblem(ask("/header"), 400);
    await expect(ask("/host", { headers: { host: "A.test:81" } }), 200, "a.test:81");
  },
  async "a Host cannot change the path"({ ask, runtime }) {
    for (const host of ["a.test/items/7?", "a.test/items/7#", "a.test?", "a.test\\items\\7?", "a b"]) {
      const asking = ask("/names/Ada", { headers: { host } });
      await (runtime === "Node" ? expectProblem(asking, 400) : expect(asking, 200, "Ada"));
    }
  },
  async "the client's address, which a fetch handler has only from a proxy"({ ask, isHandler }) {
    await expect(
      ask("/client", { headers: { "x-forwarded-for": "192.0.2.9, 192.0.2.1" } }),
      200,
      "192.0.2.1",
    );
    await expect(ask("/client"), 200, isHandler ? "unknown" : "127.0.0.1");
  },
  async "the OpenAPI document"({ ask }) {
    assert.deepEqual(Object.keys((await ask("/document")).json.paths["/items/{id}"]), ["get", "delete"]);
  },
  async "a fetch handler refuses a WebSocket"({ open, isHandler }) {
    if (!isHandler) return;
    const { write, until, socket } = await open();
    const key = `Sec-WebSocket-Key: ${randomBytes(16).toString("base64")}`;
    write(head("GET /socket", "Connection: Upgrade", "Upgrade: websocket", "Sec-WebSocket-Version: 13", key));
    assert.match(await until(/\r\n\r\n/), /^HTTP\/1.1 501/);
    socket.destroy();
  },
};

const bodies = {
  async "JSON is checked against its type"({ ask }) {
    await expect(ask("/json", typed("application/json", '{"text":"é","x":1}')), 200, '{"text":"é"}');
    assert.equal(
      (await expectProblem(ask("/json", typed("application/json", '{"text":""}')), 400)).errors[0].pointer,
      "/text",
    );
    await expectProblem(ask("/json", typed("application/json", "{")), 400);
    await expectProblem(ask("/json", typed("text/html", "{}")), 415);
  },
  async "JSON as clients send it"({ ask }) {
    const json = '{"text":"é"}';
    for (const init of [
      typed("application/json", `\uFEFF${json}`),
      typed("Application/JSON; charset=UTF-8", json),
      typed("application/merge-patch+json", json),
      { body: json },
      typed("application/json", [json.slice(0, 3), json.slice(3)]),
      { headers: { "content-encoding": "gzip" }, body: zlib.gzipSync(json) },
    ])
      await expect(ask("/json", init), 200, json);
    const invalid = typed("application/json", Buffer.from(json, "latin1"));
    assert.match((await expectProblem(ask("/json", invalid), 400)).detail, /UTF-8/i);
    assert.match((await expectProblem(ask("/either", typed("application/json", "{")), 400)).detail, /JSON/);
  },
  async "forms as browsers send them"({ ask }) {
    const post = (charset, body) =>
      ask("/either", typed(`application/x-www-form-urlencoded; charset=${charset}`, body));
    await expect(post("UTF8", "text=%C3%A9&agree=on&age="), 200, '{"text":"é","agree":true}');
    await expect(post("ISO-8859-1", "text=%E9"), 200, '{"text":"é"}');
    await expectProblem(post("other", "text=a"), 415);
  },
  async "a POST with no length and no chunks has an empty body"({ open }) {
    const { write, closed } = await open();
    write(head("POST /small", "Connection: close"));
    assert.match(await closed, /^HTTP\/1.1 200.*\r\n\r\n$/s);
  },
  async "an offer of h2c is ignored, though Deno refuses one with a body"({ ask, runtime }) {
    const headers = { connection: "Upgrade", upgrade: "h2c" };
    await expect(ask("/", { headers }), 200, "home");
    const asking = ask("/text", { headers, body: "a" });
    await (runtime === "Deno" ? expect(asking, 400) : expect(asking, 200, "a"));
  },
  async "forms, text and bytes"({ ask }) {
    await expect(
      ask("/form", typed("application/x-www-form-urlencoded", "age=3&name=A+b")),
      200,
      '{"age":3,"name":"A b"}',
    );
    await expect(ask("/text", typed("text/plain; charset=iso-8859-1", Buffer.from([0xe9]))), 200, "é");
    await expectProblem(ask("/text", typed("text/plain", Buffer.from([0xff]))), 400);
    await expect(ask("/text", { method: "POST" }), 200, "");
    for (const body of [BYTES, [BYTES.subarray(0, 9), BYTES.subarray(9)]])
      await expect(ask("/bytes", { body }), 200, DIGEST);
  },
  async "the limit holds for a declared length and for chunks"({ ask, open }) {
    await expect(ask("/small", { body: "0123456789" }), 200, "0123456789");
    for (const body of ["0123456789a", ["012345", "6789a"]])
      await expectProblem(ask("/small", { body }), 413);
    const { write, until, socket } = await open();
    write(head("POST /bytes", `Content-Length: ${2 ** 21}`));
    assert.match(await until(/\r\n\r\n/), /^HTTP\/1.1 413/);
    socket.destroy();
  },
  async "a client that asks to close, and sends all before it reads, gets its refusal"({ open }) {
    const body = Buffer.alloc(2 ** 23);
    for (const [target, status] of [
      ["/bytes", 413],
      ["/nowhere", 404],
    ]) {
      const { write, socket, closed } = await open();
      write(head(`POST ${target}`, "Connection: close", `Content-Length: ${body.length}`));
      assert.ifError(await new Promise((resolve) => socket.write(body, resolve)));
      assert.match(await closed, new RegExp(`^HTTP/1.1 ${status}`));
    }
  },
  async "after a refused body the connection goes on, or is said to close"({ open }) {
    const { write, until, socket, closed } = await open();
    write(`${head("POST /small", "Transfer-Encoding: chunked")}b\r\n0123456789a\r\n`);
    const closing = /connection: close/i.test(await until(/"status":413/));
    write(`1\r\nb\r\n0\r\n\r\n${head("GET /")}`);
    if (closing) assert.doesNotMatch(await closed, /home/);
    else assert.match(await until(/home$/), /413.*200/s);
    socket.destroy();
  },
  async "content codings are undone, within the limit"({ ask, runtime }) {
    for (const [coding, [encode]] of Object.entries(CODINGS)) {
      const headers = { "content-encoding": coding };
      await expect(ask("/bytes", { headers, body: encode(BYTES) }), 200, DIGEST);
      await expectProblem(ask("/bytes", { headers, body: encode(Buffer.alloc(2 ** 21)) }), 413);
      const truncated = ask("/bytes", { headers, body: encode(BYTES).subarray(0, 100) });
      await expect(truncated, runtime === "Deno" && coding === "br" ? 200 : 400);
    }
    await expectProblem(ask("/bytes", { headers: { "content-encoding": "other" }, body: "a" }), 415);
  },
  async "an upload is echoed as it arrives"({ ask, open }) {
    const body = Buffer.concat(Array(20).fill(BYTES));
    assert.ok((await ask("/echo", { body })).bytes.equals(body));
    const { write, until, socket } = await open();
    write(`${head("POST /echo", "Transfer-Encoding: chunked")}5\r\nfirst\r\n`);
    await until(/first/);
    write("4\r\nlast\r\n0\r\n\r\n");
    await until(/last\r\n0\r\n\r\n$/);
    socket.destroy();
  },
  async "Expect: 100-continue"({ open }) {
    const { write, until, socket } = await open();
    write(head("POST /text", "Expect: 100-continue", "Content-Length: 4"));
    await until(/100 Continue/);
    write("late");
    assert.match(await until(/late$/), /HTTP\/1.1 200/);
    socket.destroy();
  },
  async "a refusal needs no 100 Continue, though Bun and Deno send one at once"({ open, runtime }) {
    for (const [line, status] of [
      ["POST /small", 413],
      ["POST /nowhere", 404],
      ["GET /bearer", 401],
    ]) {
      const { write, until, socket } = await open();
      write(head(line, "Expect: 100-continue", "Content-Length: 11"));
      const text = await until(new RegExp(`HTTP/1.1 ${status}`));
      assert.equal(text.includes("100 Continue"), runtime !== "Node");
      socket.destroy();
    }
  },
  async "a multipart form as a plain type"({ ask }) {
    const photo = ["photo", new File([BYTES], "é.png")];
    const asking = ask("/profile", await form(["age", "3"], photo));
    await expect(asking, 200, JSON.stringify([3, "é.png", DIGEST]));
    const { headers, body } = await form(["age", "3"], photo);
    await expect(ask("/profile", { headers, body: [body.subarray(0, 99), body.subarray(99)] }), 200);
    await expectProblem(ask("/profile", await form(["age", "x"], photo)), 400);
  },
  async "multipart, part by part"({ ask }) {
    const large = await form(["a", new File([LARGE], "a.txt")]);
    await expect(ask("/parts", large), 200, JSON.stringify([LARGE]));
    const two = await form(["a", "é"], ["b", new File(["text"], "b.txt")]);
    await expect(ask("/parts", two), 200, '["é","text"]');
    await expectProblem(ask("/parts", { ...two, body: two.body.subarray(0, -10) }), 400);
    await expectProblem(ask("/parts", await form(["a", "1"], ["b", "2"], ["c", "3"])), 413);
  },
};

const replies = {
  async "replies with no body"({ ask, runtime }) {
    await expect(ask("/items/7", { method: "DELETE" }), 204, "", { "content-type": undefined });
    await expect(ask("/status/200"), 200, "", { "content-length": "0" });
    await expect(ask("/status/205"), 205, "", { "content-length": runtime === "Deno" ? undefined : "0" });
    await expect(ask("/status/304"), 304, "", { "content-length": undefined });
    await expect(ask("/moved"), 303, "", { location: "/names/%C3%A9" });
  },
  async "a reply with no Content-Type, to which Bun adds one"({ ask, runtime }) {
    const type = runtime === "Bun" ? "application/octet-stream" : undefined;
    await expect(ask("/untyped"), 200, "plain", { "content-type": type });
  },
  async "a header beyond ASCII"({ ask }) {
    await expect(ask("/latin"), 200, "", { "x-value": "café" });
  },
  async "a web Response"({ ask }) {
    await expect(ask("/response"), 201, "web", { "x-value": "1" });
  },
  async "each cookie has a line of its own, and they are read back"({ ask, open }) {
    const { headers } = await ask("/login");
    assert.deepEqual(
      headers["set-cookie"].map((line) => line.split(";")[0]),
      ["a=1%202", "b=3"],
    );
    assert.match(headers["set-cookie"][1], /Expires=Thu, 01 Jan 1970/);
    await expect(ask("/cookies", { headers: { cookie: "a=1%202; b=3" } }), 200, '["1 2",3]');
    await expect(ask("/cookies", { headers: { cookie: 'a="x y"; c=50%; b=1' } }), 200, '["x y",1]');
    await expect(ask("/cookies", { headers: { cookie: "a=50%; b=1" } }), 200, '["50%",1]');
    const { write, closed } = await open();
    write(head("GET /cookies", "Cookie: a=1", "Cookie: b=2", "Connection: close"));
    assert.match(await closed, /\["1",2\]$/);
  },
  async "bearer and basic authentication"({ ask }) {
    const as = (authorization) => ({ headers: { authorization } });
    await expect(ask("/bearer", as("Bearer secret")), 200, "Ada");
    await expect(ask("/basic", as(`Basic ${Buffer.from("Bob:sésame").toString("base64")}`)), 200, "Bob");
    assert.match(
      (await expect(ask("/bearer", as("Bearer wrong")), 401)).headers["www-authenticate"],
      /^Bearer/,
    );
    assert.match((await expect(ask("/basic"), 401)).headers["www-authenticate"], /^Basic/);
  },
  async "CORS, on preflights, answers and errors"({ ask }) {
    const origin = "https://app.test";
    const allowed = { "access-control-allow-origin": origin };
    const preflight = { origin, "access-control-request-method": "PUT" };
    await expect(ask("/shared", { method: "OPTIONS", headers: preflight }), 204, "", allowed);
    await expect(ask("/shared", { method: "PUT", headers: { origin, "x-value": "1" } }), 200, "1", {
      ...allowed,
      vary: "Origin",
    });
    await expectProblem(ask("/shared", { method: "PUT", headers: { origin } }), 400, allowed);
    for (const status of [404, 500])
      await expectProblem(ask(`/shared/${status}`, { headers: { origin } }), status, {
        ...allowed,
        vary: "Origin",
      });
    await expectProblem(ask("/shared", { method: "PUT", headers: { origin: "https://other.test" } }), 403);
  },
  async "compression, in place and on the thread pool"({ ask }) {
    for (const [coding, [, decode]] of Object.entries(CODINGS)) {
      for (const count of [1000, 20_000]) {
        const asking = ask(`/long/${count}`, { headers: { "accept-encoding": coding } });
        const { bytes } = await expect(asking, 200, undefined, {
          "content-encoding": coding,
          vary: "Accept-Encoding",
        });
        assert.equal(String(decode(bytes)), "weft ".repeat(count));
      }
    }
  },
  async "nothing is compressed unasked"({ ask }) {
    for (const headers of [{}, { "accept-encoding": "gzip;q=0" }])
      await expect(ask("/long/1000", { headers }), 200, "weft ".repeat(1000), { vary: "Accept-Encoding" });
    await expect(ask("/files/large.txt", { headers: { "accept-encoding": "gzip, br" } }), 200, LARGE);
  },
  async errors({ ask }) {
    assert.doesNotMatch(JSON.stringify(await expectProblem(ask("/throws"), 500)), /Secret/);
    await noted(ask, "/throws: Error: Secret.");
    assert.equal((await expectProblem(ask("/conflict"), 409)).detail, "Taken.");
    assert.equal((await expectProblem(ask("/refused"), 403)).detail, "Not yours.");
    await expectProblem(ask("/late"), 503);
  },
};

const files = {
  async "files, their conditions and index pages"({ ask }) {
    const { headers } = await expect(ask("/files/digits.txt"), 200, "0123456789", {
      "content-type": "text/plain; charset=utf-8",
    });
    await expect(ask("/files/digits.txt", { headers: { "if-none-match": headers.etag } }), 304, "");
    await expect(ask("/files/guide"), 301, undefined, { location: "./guide/" });
    await expect(ask("/files/guide?a=1"), 301, undefined, { location: "./guide/?a=1" });
    await expect(ask("/files/guide/"), 200, "<p>Guide");
  },
  async "a streamed file has its length, which Bun drops"({ ask, runtime }) {
    await expect(ask("/files/large.txt"), 200, LARGE, {
      "content-length": runtime === "Bun" ? undefined : "300000",
    });
  },
  async ranges({ ask }) {
    const range = (name, bytes) => ask(`/files/${name}.txt`, { headers: { range: `bytes=${bytes}` } });
    await expect(range("digits", "2-4"), 206, "234", { "content-range": "bytes 2-4/10" });
    for (const bytes of ["-10", "90-2047"])
      await expect(range("hundred", bytes), 206, "0123456789", { "content-range": "bytes 90-99/100" });
    await expect(range("large", "100000-"), 206, LARGE.slice(100_000));
    assert.match((await expect(range("digits", "0-1,8-9"), 206)).text, /\r\n01\r\n.*\r\n89\r\n/s);
    await expect(range("digits", "10-"), 416, undefined, { "content-range": "bytes */10" });
  },
  async "files that are out of reach"({ ask }) {
    for (const name of [
      "none",
      ".secret",
      "digits.txt/x",
      "outside.json",
      "../package.json",
      "%2e%2e/package.json",
      "..%2fpackage.json",
      "a%00",
    ])
      await expectProblem(ask(`/files/${name}`), 404);
  },
};

const streams = {
  async "a stream and an event stream"({ ask }) {
    await expect(ask("/stream"), 200, "onetwothree");
    await expect(ask("/sized/11"), 200, "onetwothree");
    const { text, headers } = await ask("/events", { headers: { "last-event-id": "4" } });
    assert.match(headers["content-type"], /^text\/event-stream/);
    assert.equal(text, 'id: 5\ndata: a\ndata: b\n\nid: 6\ndata: {"n":1}\n\n');
  },
  async "a stream that fails breaks the connection"({ ask }) {
    await assert.rejects(ask("/breaking"), { code: "ECONNRESET" });
    await noted(ask, "/breaking: Error: Broken.");
  },
  async "so does one that is not of its declared length"({ ask }) {
    for (const length of [5, 12]) {
      await assert.rejects(ask(`/sized/${length}`), { code: "ECONNRESET" });
      await noted(ask, `/sized/${length}: Error: A streamed reply has Content-Length ${length}`);
    }
  },
  async "a stream is read no faster than the client takes it"({ ask, port }) {
    const response = await responseTo(port, "/flood");
    assert.ok((await levelled(async () => (await ask("/produced")).json)) < 2 ** 26);
    response.destroy();
    await noted(ask, "flood stopped");
  },
  async "chunks arrive at once, and their producer stops when the client leaves"({ ask, port }) {
    for (const kind of ["stream", "events", "compressed", "compressed-events"]) {
      const response = await responseTo(port, `/open/${kind}`, { "accept-encoding": "gzip" });
      const decoded = response.headers["content-encoding"] ? response.pipe(zlib.createGunzip()) : response;
      assert.ok(kind !== "compressed" || decoded !== response);
      assert.match(String(await once(decoded, "data")), /first/);
      response.destroy();
      await noted(ask, `${kind} stopped`);
    }
  },
  async "the signal aborts when the client leaves before the answer"({ ask, open }) {
    const { write, socket } = await open();
    write(head("GET /open/wait"));
    await eventually(async () => (await ask("/aborted/wait")).json === false);
    socket.destroy();
    await eventually(async () => (await ask("/aborted/wait")).json);
  },
  async "the signal does not abort after a complete answer"({ ask }) {
    for (const kind of ["whole", "streamed"]) {
      await expect(ask(`/watched/${kind}`), 200);
      await expect(ask(`/aborted/${kind}`), 200, "false");
    }
  },
  async "an upload that is cut short fails its reader"({ ask, open }) {
    const { write, socket } = await open();
    write(`${head("POST /upload", "Content-Length: 100")}part`);
    await noted(ask, "upload began");
    socket.destroy();
    await noted(ask, "upload failed with 400");
  },
};

const afterwards = {
  async "no other error was reported"({ ask }) {
    const reported = (await ask("/notes")).json.filter((note) => note.startsWith("/"));
    assert.deepEqual(
      reported.map((note) => note.split(":")[0]),
      ["/throws", "/breaking", "/sized/5", "/sized/12"],
    );
  },
};

export const CASES = { ...routing, ...bodies, ...replies, ...files, ...streams, ...afterwards };
