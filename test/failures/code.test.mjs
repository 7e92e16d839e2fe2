// Each place where the user's code runs, against each way in which it can fail.
import assert from "node:assert/strict";
import { Readable } from "node:stream";
import { format } from "node:util";
import { test } from "uvu";
import * as weft from "weft-http";
import { file } from "weft-http/fs";
import { multipart } from "weft-http/multipart";
import { sse } from "weft-http/sse";
import { ask, begin, FORM, PROTOCOLS } from "./clients.mjs";
import { until, watching } from "./watch.mjs";
import { blow, never, THROWN, THROWS, WAYS } from "./ways.mjs";

const { any, auth, body, compression, cors, header, log, path, query, reply, timeout, wrap } = weft;

const fine = any().map(() => "Fine.");
const refusing = header("x-missing");
const schema = (validate) => ({ "~standard": { version: 1, vendor: "test", validate } });
const producer = (next) => ({ [Symbol.asyncIterator]: () => ({ next }) });
const TEXT = { headers: { "content-type": "text/plain" } };

const GET = {
  headers: { authorization: "Bearer a", cookie: "a=1", origin: "https://a.test", "accept-encoding": "gzip" },
};
const BASIC = { headers: { authorization: "Basic YTpi" } };
const JSON_BODY = { headers: { "content-type": "application/json" }, body: "1" };
const UPLOAD = { headers: FORM.headers, body: `${FORM.START}${"a".repeat(20_000)}${FORM.END}` };

const HIDDEN = { status: 500, text: '{"type":"about:blank","title":"Internal Server Error","status":500}' };
const FINE = { status: 200, text: "Fine." };

/** A name, a filter that calls `run` there, what the client gets if that fails, and the request to send. */
const PLACES = [
  ["a handler", (run) => any().map(run), HIDDEN],
  ["a handler after an async one", (run) => fine.map(async () => {}).andThen(run), HIDDEN],
  ["a path parser", (run) => path("a").and(path.param(run)), HIDDEN],
  ["a header parser", (run) => header("origin", run), HIDDEN],
  ["a cookie parser", (run) => weft.cookie("a", run), HIDDEN],
  ["a path's schema", (run) => path("a").and(path.param(schema(run))), HIDDEN],
  ["a query's schema", (run) => query(schema(run)), HIDDEN],
  ["a body's schema", (run) => body.json(schema(run)), HIDDEN, JSON_BODY],
  ["verify of a token", (run) => auth.bearer(run).and(fine), HIDDEN],
  ["verify of a password", (run) => auth.basic(run).and(fine), HIDDEN, BASIC],
  ["recover", (run) => refusing.recover(run), HIDDEN],
  ["orElse", (run) => refusing.orElse(run), HIDDEN],
  ["a wrapper's guard", (run) => fine.with(wrap((inner) => any().map(run).and(inner))), HIDDEN],
  ["a wrapper's map", (run) => fine.with(wrap((inner) => inner.map(run))), HIDDEN],
  ["around, before next", (run) => fine.with(wrap.around(run)), HIDDEN],
  ["around, after next", (run) => fine.with(wrap.around((_, next) => next().then(run))), HIDDEN],
  [
    "a handler inside each wrapper",
    (run) =>
      [wrap.around((_, next) => next()), compression(), cors(), log(() => {})].reduce(
        (inner, wrapper) => inner.with(wrapper),
        any().map(run),
      ),
    HIDDEN,
  ],
  [
    "a multipart consumer",
    (run) =>
      multipart().map(async (parts) => {
        for await (const part of parts) for await (const chunk of part.stream()) await run(chunk);
      }),
    HIDDEN,
    UPLOAD,
  ],
  ["a log sink", (run) => fine.with(log(run)), FINE],
  ["a reply's iterator", (run) => any().map(() => reply.stream(producer(run))), "broken"],
  [
    "a reply's generator",
    (run) =>
      any().map(() =>
        reply.stream(
          (async function* () {
            yield "a";
            await run();
          })(),
        ),
      ),
    "broken",
  ],
  [
    "a Response's stream",
    (run) => any().map(() => new Response(ReadableStream.from(producer(run)))),
    "broken",
  ],
  [
    "a compressed stream",
    (run) => fine.map(() => reply.stream(producer(run), TEXT)).with(compression()),
    "broken",
  ],
  ["a source of events", (run) => any().map(() => sse(producer(run))), "broken"],
];

/** These take a function that must answer at once. */
const SYNC_PLACES = [
  ["cors's test of origins", (run) => fine.with(cors({ origins: run }))],
  ["compression's test of types", (run) => fine.with(compression({ compressible: run }))],
  ["a file's cacheControl", (run) => file(import.meta.filename, { cacheControl: run })],
];

/** Each gives a producer that runs `run` when it is told to stop. */
const CLEANUPS = {
  return: (run) => ({ [Symbol.asyncIterator]: () => ({ next: never, return: run }) }),
  destroy: (run) => ({ ...producer(never), destroy: run }),
  cancel: (run) => new ReadableStream({ cancel: run }),
  "a Node stream's destroy": (run) =>
    new Readable({
      read() {},
      destroy: (_, done) =>
        Promise.resolve()
          .then(run)
          .catch(() => done(new Error("Broken."))),
    }),
};

for (const protocol of PROTOCOLS) {
  /** Calls `check` for each way, with `make`'s filter failing in that way. */
  function eachWay(ways, make, check, options) {
    let current;
    let calls = 0;
    const run = () => (calls++, current());
    const provoke = async (server) => {
      for (const [name, fail, thrown] of ways) {
        [current, calls] = [fail, 0];
        await check({ ...server, name, thrown, reached: () => until(() => calls > 0) });
      }
    };
    return watching(protocol, make(run), provoke, options?.(run));
  }

  for (const [place, make, wanted, init = GET] of PLACES) {
    test(`${protocol.name}: ${place} fails, and onError gets what was thrown`, () =>
      // The timer of the timeout is one more thing to release.
      eachWay(
        WAYS,
        (run) => make(run).with(timeout(600_000)),
        async ({ client, errors, name, thrown }) => {
          const outcome = ask(client, "/a/b", init);
          await until(() => errors.length > 0);
          assert.deepEqual(await outcome, wanted, name);
          assert.ok(errors.length === 1 && errors.pop() === thrown, name);
        },
      ));

    test(`${protocol.name}: ${place} never ends, and its client gives up`, () =>
      eachWay([["never ends", never]], make, async ({ connect, errors, reached }) => {
        const client = connect();
        begin(client, "/a/b", init);
        await reached();
        client.close();
        assert.deepEqual(errors, []);
      }));
  }

  for (const [place, make] of SYNC_PLACES) {
    test(`${protocol.name}: ${place} fails, or is async`, () =>
      eachWay([...THROWS, ["is async", async () => blow()]], make, async ({ client, errors, name }) => {
        assert.deepEqual(await ask(client, "/a/b", GET), HIDDEN, name);
        assert.ok(errors.splice(0).length > 0, name);
      }));
  }

  for (const [cleanup, make] of Object.entries(CLEANUPS)) {
    test(`${protocol.name}: ${cleanup} fails as an unsent stream is released`, () =>
      eachWay(
        [...WAYS, ["never ends", never]],
        (run) => any().map(() => reply.stream(make(run))),
        async ({ client, errors, name, reached }) => {
          assert.deepEqual(await ask(client, "/a/b", { method: "HEAD" }), { status: 200, text: "" }, name);
          await reached();
          assert.deepEqual(errors, [], name);
        },
      ));
  }

  for (const [name, wrapper] of [
    ["timeout", timeout(1)],
    ["around", wrap.around((_, next) => (next(), reply({ status: 503 })))],
  ]) {
    test(`${protocol.name}: a handler fails after ${name} has answered for it`, () => {
      let fail;
      const api = any().map(() => new Promise((_, reject) => (fail = reject)));
      return watching(protocol, api.with(wrapper), async ({ client, errors }) => {
        for (const [what, thrown] of Object.entries(THROWN)) {
          assert.equal((await ask(client, "/a/b")).status, 503);
          fail(thrown);
          await until(() => errors.length > 0);
          assert.ok(errors.length === 1 && errors.pop() === thrown, what);
        }
      });
    });
  }

  test(`${protocol.name}: onError never ends`, () =>
    watching(
      protocol,
      any().map(blow),
      async ({ client }) => assert.deepEqual(await ask(client, "/a/b"), HIDDEN),
      { onError: never },
    ));
}

for (const [name, options] of [
  ["the default onError prints", () => ({ onError: undefined })],
  ["an onError that fails too prints", (run) => ({ onError: run })],
]) {
  test(`${name} whatever was thrown`, async () => {
    const { error } = console;
    const printed = [];
    console.error = (...parts) => printed.push(format(...parts));
    let current;
    const run = () => current();
    async function provoke({ client }) {
      for (const [way, fail] of WAYS) {
        current = fail;
        assert.deepEqual(await ask(client, "/a"), HIDDEN, way);
        await until(() => printed.splice(0).some((line) => line.startsWith("GET /a failed:")));
      }
    }
    await watching(PROTOCOLS[0], any().map(run), provoke, options(run)).finally(
      () => (console.error = error),
    );
  });
}

test.run();
