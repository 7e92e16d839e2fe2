import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { test } from "uvu";
import * as weft from "weft-http";
import { file } from "weft-http/fs";
import { openapi } from "weft-http/openapi";
import { z } from "zod";
import { TRANSPORTS } from "../support/each-transport.mjs";
import { ask, open, withServer } from "../support/http.mjs";
import { withHttp2 } from "../support/transport.mjs";

const { auth, body, cors, formatErrors, get, HttpError, log, or, path, post, reject, reply, timeout } = weft;

const realWorld = formatErrors(({ detail, errors }) => ({
  errors: { body: errors.length > 0 ? errors.map((fault) => `${fault.pointer} ${fault.detail}`) : [detail] },
}));

const at = (name, method = get) => method().and(path(name)).and(path.end());
const throwing = (error) => () => {
  throw error;
};
const SECRET = new Error("password=hunter2");

const routes = or(
  at("ok").map(() => "ok"),
  at("own").map(() => reply.text("mine", { status: 409 })),
  at("private").and(auth.bearer(() => undefined)),
  at("busy").andThen(() => reject(429, "Wait.").withHeader("retry-after", 3)),
  at("users", post)
    .and(body.limit(32))
    .and(body.json(z.object({ name: z.string({ error: "is blank" }) }))),
  at("taken").map(throwing(new HttpError(409, "Taken."))),
  at("bug").map(throwing(SECRET)),
  at("late-bug").map(async () => throwing(SECRET)()),
  at("custom").andThen(() => reject.custom(SECRET)),
  at("slow")
    .map(() => new Promise(() => {}))
    .with(timeout(5)),
  at("file")
    .and(file(fileURLToPath(import.meta.url)))
    .with(weft.compression()),
);
const api = routes.with(cors({ origins: ["https://app.example"] })).with(realWorld);

const json = (text) => ({ method: "POST", headers: { "content-type": "application/json" }, body: text });
const preflight = { origin: "https://evil.example", "access-control-request-method": "GET" };

const CASES = [
  ["/nowhere", {}, 404, /^No route/],
  ["/users", {}, 405, /takes POST/, { allow: /^POST$/ }],
  ["/private", {}, 401, /./, { "www-authenticate": /^Bearer/ }],
  [
    "/busy",
    { headers: { origin: "https://app.example" } },
    429,
    /^Wait\.$/,
    { "retry-after": /^3$/, "access-control-allow-origin": /app/ },
  ],
  ["/users", json("{}"), 400, /^\/name is blank$/],
  ["/users", json(`"${"x".repeat(40)}"`), 413, /32 bytes/],
  ["/taken", {}, 409, /^Taken\.$/],
  ["/bug", {}, 500, /^Internal Server Error$/],
  ["/late-bug", {}, 500, /^Internal Server Error$/],
  ["/custom", {}, 500, /^Internal Server Error$/],
  ["/slow", {}, 503, /5 ms/],
  ["/ok", { headers: { origin: "https://evil.example" } }, 403, /origin/],
  ["/ok", { method: "OPTIONS", headers: preflight }, 403, /origin/],
  [`/${"x".repeat(9000)}`, {}, 414, /limit/],
  ["/file", { headers: { "if-match": '"other"' } }, 412, /./],
  ["/file", { headers: { range: "bytes=999999-" } }, 416, /range/, { "content-range": /^bytes \*/ }],
];

function assertRealWorld(text, pattern) {
  const parsed = JSON.parse(text);
  const [message] = parsed.errors.body;
  assert.deepEqual(parsed, { errors: { body: [message] } });
  assert.match(message, pattern);
}

for (const [name, withTransport] of Object.entries(TRANSPORTS)) {
  test(`${name}: one function shapes every error, and no answer`, () =>
    withTransport(api, async ({ send, errors }) => {
      for (const [target, init, status, pattern, headers = {}] of CASES) {
        const got = await send(target, init);
        assert.deepEqual([got.status, got.headers["content-type"]], [status, "application/json"], got.text);
        assertRealWorld(got.text, pattern);
        for (const [header, value] of Object.entries(headers)) assert.match(got.headers[header], value);
      }
      assert.equal((await send("/ok")).text, "ok");
      assert.equal((await send("/own")).text, "mine");
      assert.deepEqual(errors, [SECRET, SECRET, SECRET]);
    }));
}

const RAW = [
  ["nonsense\r\n\r\n", 400],
  ["GET /ok HTTP/1.1\r\n\r\n", 400],
  ["GET /ok HTTP/1.1\r\nHost: a\r\nConnection: close\r\nExpect: more\r\n\r\n", 417],
  ["CONNECT localhost:1 HTTP/1.1\r\nHost: a\r\n\r\n", 400],
  [`GET /ok HTTP/1.1\r\nHost: a\r\nX-Big: ${"x".repeat(20_000)}\r\n\r\n`, 431],
  [`GET /${"x".repeat(20_000)} HTTP/1.1\r\nHost: a\r\n\r\n`, 414],
];

async function sendRaw(port, text) {
  const connection = await open(port);
  connection.write(text);
  const [head, content] = (await connection.closed).split("\r\n\r\n");
  assert.match(head, new RegExp(`^content-length: ${content.length}$`, "im"));
  return { status: Number(head.split(" ")[1]), head, content };
}

test("HTTP/1: the server's own errors are shaped, and have a request id and the security headers", () =>
  withServer(api.with(weft.requestId()).with(weft.secureHeaders()), async ({ port }) => {
    for (const [text, status] of RAW) {
      const got = await sendRaw(port, text);
      assert.equal(got.status, status);
      assert.match(got.head, /^connection: close$/im);
      assert.match(got.head, /^x-content-type-options: nosniff$/m);
      assert.match(got.head, /^x-request-id: [\da-f-]{36}$/m);
      assertRealWorld(got.content, /./);
    }
  }));

test("HTTP/1: a head that stalls gets a shaped 408", () =>
  withServer(
    api,
    async ({ port }) => {
      const got = await sendRaw(port, "GET /ok HTTP/1.1\r\nHo");
      assert.equal(got.status, 408);
      assertRealWorld(got.content, /in time/);
    },
    { headersTimeout: 50 },
  ));

test("HTTP/2: headers that are too large get a shaped 431", () =>
  withHttp2(api, async ({ ask }) => {
    const got = await ask({ ":path": "/ok", "x-big": "x".repeat(20_000) });
    assert.equal(got.status, 431);
    assertRealWorld(got.text, /limit/);
  }));

test("the cause is there to read, and is not sent by spreading", async () => {
  let cause;
  const spreading = formatErrors(
    (error, request) => ((cause = error.cause), { ...error, path: request.path }),
  );
  const title = "Internal Server Error";
  const { json } = await ask(routes.with(spreading), "/bug");
  assert.deepEqual(json, { status: 500, title, detail: title, errors: [], path: "/bug" });
  assert.equal(cause, SECRET);
});

test("a reply may change the status, but not to a success, and a log inside sees it", async () => {
  const logged = [];
  const format = formatErrors(({ status }) => {
    if (status === 404) return undefined;
    return status === 400 ? reply.json({}, { status: 422 }) : reply.html("<p>é</p>").withHeader("x-a", "1");
  });
  await withServer(routes.with(log(({ status }) => logged.push(status))).with(format), async ({ send }) => {
    await send("/users", json("{}"));
    const { text, headers } = await send("/busy");
    assert.deepEqual([text, headers["x-a"], headers["retry-after"]], ["<p>é</p>", "1", "3"]);
    assert.equal((await send("/nowhere")).headers["content-type"], "application/problem+json");
    assert.deepEqual(logged, [422, 429, 404]);
  });
});

test("a function that fails is reported, and the default reply is sent", async () => {
  const failures = [
    [throwing(SECRET), /hunter2/],
    [async () => throwing(SECRET)(), /synchronous/],
    [() => new Response("x"), /stream or a Response/],
    [() => reject(400), /rejection/],
  ];
  for (const [format, pattern] of failures) {
    await withServer(routes.with(formatErrors(format)), async ({ send, port, errors }) => {
      const got = await send("/users");
      assert.deepEqual([got.status, got.headers.allow, got.json.title], [405, "POST", "Method Not Allowed"]);
      assert.equal(JSON.parse((await sendRaw(port, "nonsense\r\n\r\n")).content).status, 400);
      assert.equal(errors.length, 2);
      for (const error of errors) assert.match(error.message, pattern);
    });
  }
  assert.throws(() => formatErrors({}), /formatErrors/);
});

test("the nearest format applies to a route, and the outermost where there is none", async () => {
  const named = (name) => formatErrors(() => name);
  const refusing = (name) => at(name).andThen(() => reject(403));
  const both = refusing("a").with(named("inner")).or(refusing("b"));
  await withServer(both.with(named("outer")), async ({ send }) => {
    const texts = [];
    for (const target of ["/a", "/b", "/c", `/${"x".repeat(9000)}`]) texts.push((await send(target)).text);
    assert.deepEqual(texts, ["inner", "outer", "outer", "outer"]);
  });
  assert.equal((await ask(both, "/b")).json.status, 403);
});

test("recover comes first, and what it answers is left alone", async () => {
  const recovered = routes.recover((rejection) =>
    rejection.isNotFound ? reply.text("lost", { status: 404 }) : rejection,
  );
  await withServer(recovered.with(realWorld), async ({ send }) => {
    assert.equal((await send("/nowhere")).text, "lost");
    assertRealWorld((await send("/busy")).text, /Wait/);
  });
});

test("the document gives an error the format that it is sent in, on either side of formatErrors", async () => {
  const facts = (more) => () => ({ answers: [], rejects: [], ...more });
  const text = facts({ answers: [{ status: 200, media: "text/plain" }] });
  const needsHeader = weft.header("x-a").map((value) => value, text);
  const format = formatErrors(({ detail }) => detail, text);
  const open = at("a").with(format);
  const guarded = at("a").and(needsHeader).with(format);
  const html = facts({ answers: [{ status: 400, media: "text/html" }] });
  const conflict = [() => reject(409), facts({ rejects: [409] })];
  for (const [filter, status, media] of [
    [needsHeader.and(open), 400, "application/problem+json"],
    [open.with(cors({ origins: [] })), 403, "application/problem+json"],
    [open.and(needsHeader), 400, "text/plain"],
    [open.andThen(...conflict), 409, "text/plain"],
    [guarded.recover(...conflict), 409, "text/plain"],
    [guarded.recover(() => reply.html("No", { status: 400 }), html), 400, "text/html"],
    [open.map(() => new Promise(() => {}), text).with(timeout(1)), 503, "text/plain"],
  ]) {
    const sent = await ask(filter, "/a", { headers: { origin: "https://a.example" } });
    assert.deepEqual([sent.status, sent.headers["content-type"].split(";")[0]], [status, media]);
    const { responses } = openapi(filter, { title: "t", version: "1" }).paths["/a"].get;
    // The 500 stands for unforeseen exceptions, which none of these requests causes.
    const errors = Object.entries(responses).filter(([key]) => key >= 400 && key !== "500");
    assert.deepEqual(
      errors.map(([key, { content }]) => [key, ...Object.keys(content)]),
      [[`${status}`, media]],
    );
  }
});

test.run();
