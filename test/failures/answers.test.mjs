// Answers that cannot be sent, and the streams that they leave behind.
import assert from "node:assert/strict";
import { Readable } from "node:stream";
import { test } from "uvu";
import { any, compression, header, reject, reply, timeout, wrap } from "weft-http";
import { sse } from "weft-http/sse";
import { ask, begin, PROTOCOLS } from "./clients.mjs";
import { until, watching } from "./watch.mjs";
import { blow, mined, UNSERIALISABLE } from "./ways.mjs";

const refusing = header("x-missing");
const passing = wrap.around((_, next) => next());
const instead = (answer) => wrap.around((_, next) => next().then(answer));
const TEXT = { headers: { "content-type": "text/plain" } };

async function* generate(...items) {
  yield* items;
}

/** A name, a filter that sends what `value` gives, and the status that the client gets. */
const SENDERS = [
  ["a handler", (value) => any().map(value), 500],
  ["an async handler", (value) => any().map(async () => value()), 500],
  ["reply.json", (value) => any().map(() => reply.json(value())), 500],
  ["recover", (value) => refusing.recover(value), 500],
  ["a handler inside around", (value) => any().map(value).with(passing), 500],
  ["around", (value) => any().with(instead(value)), 500],
  ["a chunk", (value) => any().map(() => reply.stream(generate(value()))), undefined],
  ["an event", (value) => any().map(() => sse(generate({ data: value() }))), undefined],
];

/** A name, a filter that drops the reply of `streaming`, the status that the client gets, and its request. */
const DROPPERS = [
  ["HEAD", (streaming) => streaming, 200, { method: "HEAD" }],
  ["a later rejection", (streaming) => streaming.and(refusing), 400],
  ["a later throw", (streaming) => streaming.and(any().map(blow)), 500],
  ["around that throws", (streaming) => streaming.with(instead(blow)), 500],
  ["around that rejects", (streaming) => streaming.with(instead(() => reject(403))), 403],
  ["around that gives nothing", (streaming) => streaming.with(instead(() => {})), 500],
  ["around that gives a bigint", (streaming) => streaming.with(instead(() => 1n)), 500],
  [
    "around that gives another stream",
    (streaming) => streaming.with(instead(() => reply.stream(generate("a")))),
    200,
  ],
  [
    "around whose own stream is never read",
    (streaming) => streaming.with(instead(({ body }) => reply.stream(Readable.from(generate(body))))),
    200,
    { method: "HEAD" },
  ],
  ["a wrapper that throws", (streaming) => streaming.with(compression({ compressible: blow })), 500],
];

for (const protocol of PROTOCOLS) {
  for (const [sender, make, status] of SENDERS) {
    test(`${protocol.name}: ${sender} gives what cannot be serialised`, () => {
      let value;
      const api = make(() => value);
      return watching(protocol, api, async ({ client, errors }) => {
        for (const [name, each] of Object.entries(UNSERIALISABLE)) {
          value = each;
          const outcome = ask(client, "/a");
          await until(() => errors.length > 0);
          assert.deepEqual([(await outcome).status, errors.splice(0).length], [status, 1], name);
        }
      });
    });
  }

  for (const [dropper, make, status, init] of DROPPERS) {
    test(`${protocol.name}: ${dropper} releases a stream, also one that cannot be opened`, () => {
      let source;
      const api = make(any().map(() => reply.stream(source, TEXT)));
      return watching(protocol, api, async ({ client }) => {
        source = new Readable({ read() {} });
        assert.equal((await ask(client, "/a", init)).status, status);
        await until(() => source.destroyed);
        source = { [Symbol.asyncIterator]: blow };
        let outcome;
        void ask(client, "/a", init).then((result) => (outcome = result));
        await until(() => outcome);
        assert.equal(outcome.status, status);
      });
    });
  }

  for (const [ending, end] of [
    ["passes", () => "Late."],
    ["gives what cannot be looked at", () => mined(new Map(), Symbol.toStringTag)],
    ["throws", blow],
  ]) {
    test(`${protocol.name}: a filter that holds a stream ${ending} after its timeout`, () => {
      const source = new Readable({ read() {} });
      let resume;
      const late = any().map(() => new Promise((resolve) => (resume = resolve)).then(end));
      const api = any().map(() => reply.stream(source));
      return watching(protocol, api.and(late).with(timeout(1)), async ({ client }) => {
        assert.equal((await ask(client, "/a")).status, 503);
        resume();
        await until(() => source.destroyed);
      });
    });
  }

  test(`${protocol.name}: a web stream that something else reads is a 500`, () => {
    const stream = new ReadableStream();
    stream.getReader();
    const api = any().map(() => reply.stream(stream));
    return watching(protocol, api, async ({ client, errors }) => {
      assert.equal((await ask(client, "/a")).status, 500);
      assert.match(errors[0].message, /locked/);
    });
  });

  test(`${protocol.name}: a promise that was not awaited is a 500, also where it rejects`, () => {
    let make;
    const api = any().map(() => make(Promise.reject(new Error("Broken."))));
    return watching(protocol, api, async ({ client, errors }) => {
      for (make of [reply.json, reply.text, reply.stream, sse]) {
        assert.equal((await ask(client, "/a")).status, 500);
        assert.match(errors.pop().message, /Promise/);
      }
    });
  });

  for (const [name, wrapper] of [
    ["a stream", (inner) => inner],
    ["a compressed stream", compression()],
  ]) {
    test(`${protocol.name}: ${name} that never waits lets other requests in`, () => {
      let state = "unstarted";
      async function* restless() {
        state = "running";
        // Empty chunks fill no buffer, as if the client were faster than the producer.
        for (const limit = Date.now() + 20_000; state === "running" && Date.now() < limit;) yield "";
        state = "ended";
      }
      const api = any().map(() => reply.stream(restless(), TEXT));
      return watching(protocol, api.with(wrapper), async ({ client }) => {
        const call = begin(client, "/a", { headers: { "accept-encoding": "gzip" } });
        await until(() => state !== "unstarted");
        assert.equal((await ask(client, "/next")).status, 200);
        assert.equal(state, "running");
        state = "stopping";
        assert.equal((await call.outcome()).status, 200);
      });
    });
  }
}

test("a head that Node refuses to write releases its stream", () => {
  const source = new Readable({ read() {} });
  const api = any().map(() => reply.stream(source, { headers: { "content-length": 1, trailer: "a" } }));
  return watching(PROTOCOLS[0], api, async ({ client, errors }) => {
    assert.equal(await ask(client, "/a"), "broken");
    assert.equal(errors.length, 1);
    await until(() => source.destroyed);
  });
});

test.run();
