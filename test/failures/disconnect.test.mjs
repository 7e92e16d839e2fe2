// A client that leaves at each stage of a request, in each way that its protocol has.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { createReadStream, truncateSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { test } from "uvu";
import { any, body, compression, reply, signal, timeout, wrap } from "weft-http";
import { file } from "weft-http/fs";
import { multipart } from "weft-http/multipart";
import { sse } from "weft-http/sse";
import { levelled, scratch, stalled } from "../support/transport.mjs";
import { begin, FORM, OVER_TLS, PROTOCOLS } from "./clients.mjs";
import { until, untilSweepsEnd, watching } from "./watch.mjs";
import { never } from "./ways.mjs";

/** Far more than the buffers of a socket hold. */
const HUGE = scratch("huge.txt");
writeFileSync(HUGE, "");
truncateSync(HUGE, 2 ** 32);

const NOISE = randomBytes(64 * 1024);
const TEXT = { headers: { "content-type": "text/plain" } };
const GZIP = { headers: { "accept-encoding": "gzip" } };

const half = (sent, headers) => ({ method: "POST", headers: { "content-length": 99_999, ...headers }, sent });
const whole = () => assert.fail("Half a body passed for a whole one.");

function noise() {
  const stream = new Readable({ read: () => stream.push(NOISE) });
  return stream;
}

function firstOnly() {
  const stream = new Readable({ read() {} });
  stream.push("a");
  return stream;
}

async function* upperCased(chunks) {
  for await (const chunk of chunks) yield String(chunk).toUpperCase();
}

const rewriting = wrap.around(async (_, next) => reply.stream(upperCased((await next()).body)));

async function readForm(parts) {
  for await (const part of parts) await part.bytes();
  whole();
}

/**
 * A name, a filter, and the request. The client leaves once the request has reached the filter, or, for the
 * stages of a reply, once some of that has come. `hold` takes a producer that must then be stopped.
 */
const BEFORE_THE_REPLY = [
  ["in a body with a length", () => body.bytes().map(whole), half("a")],
  ["in a body of chunks", () => body.text().map(whole), { method: "POST", sent: "a" }],
  [
    "in a compressed body",
    () => body.bytes().map(whole),
    half(gzipSync(NOISE).subarray(0, 999), { "content-encoding": "gzip" }),
  ],
  ["in a streamed body", () => body.stream().map((stream) => stream.toArray().then(whole)), half("a")],
  ["in a body that nothing reads", () => any().map(never), half("a")],
  ["in a body under a timeout", () => body.bytes().map(whole).with(timeout(600_000)), half("a")],
  ["in the headers of a part", () => multipart().map(readForm), half(FORM.START.slice(0, 20), FORM.headers)],
  ["in the file of a part", () => multipart().map(readForm), half(`${FORM.START}a`, FORM.headers)],
  ["before a stream is ready", (hold) => afterLeaving(() => reply.stream(hold(createReadStream(HUGE))))],
  ["before events are ready", (hold) => afterLeaving(() => sse(hold(stalled({ data: 1 }))))],
  ["before a file is ready", () => afterLeaving(() => {}).and(file(HUGE))],
  [
    "before a stream to compress is ready",
    (hold) => afterLeaving(() => reply.stream(hold(stalled("a")), TEXT)).with(compression()),
    GZIP,
  ],
  [
    "before a stream that a wrapper rewrites is ready",
    (hold) => afterLeaving(() => reply.stream(hold(createReadStream(HUGE)))).with(rewriting),
  ],
];

const IN_THE_REPLY = [
  ["in a stream that waits", (hold) => any().map(() => reply.stream(hold(stalled("a"))))],
  ["in a stream that flows", (hold) => any().map(() => reply.stream(hold(createReadStream(HUGE))))],
  ["in an echo of its body", () => body.stream().map(reply.stream), half("a")],
  [
    "in a compressed stream",
    (hold) =>
      any()
        .map(() => reply.stream(hold(noise()), TEXT))
        .with(compression()),
    GZIP,
  ],
  [
    "in a waiting stream that a wrapper rewrites",
    (hold) =>
      any()
        .map(() => reply.stream(hold(firstOnly())))
        .with(rewriting),
  ],
  ["in a file", () => file(HUGE)],
  ["in the ranges of a file", () => file(HUGE), { headers: { range: "bytes=0-9,99-" } }],
  ["in a compressed file", () => file(HUGE).with(compression()), GZIP],
  ["between events", (hold) => any().map(() => sse(hold(stalled({ data: 1 }))))],
];

/** TLS changes how the leaving is noticed, and not what follows from it. */
const ALSO_OVER_TLS = ["in a body with a length", "before events are ready", "in a file", "between events"];

function afterLeaving(answer) {
  return signal().map((left) => once(left, "abort").then(answer));
}

for (const protocol of [...PROTOCOLS, ...OVER_TLS]) {
  for (const stages of [BEFORE_THE_REPLY, IN_THE_REPLY]) {
    for (const [stage, make, { sent, ...init } = {}] of stages) {
      if (protocol.isSecure && !ALSO_OVER_TLS.includes(stage)) continue;
      test(`${protocol.name}: a client leaves ${stage}`, async () => {
        let left;
        let producer;
        const noting = signal().map((each) => void (left = each));
        const api = noting.untupleOne().and(make((each) => (producer = each)));
        const isStopped = () => make.length === 0 || producer?.stopped || producer?.destroyed;

        await watching(protocol, api, async ({ connect, errors }) => {
          for (const [how, leave] of Object.entries(protocol.leavings)) {
            left = producer = undefined;
            const call = connect().start("/a", init);
            if (sent) call.outgoing.write(sent);
            else call.outgoing.end();
            await until(() => left);
            if (stages === IN_THE_REPLY) await once((await call.head).body, "readable");
            leave(call);
            await until(
              () => left.aborted && isStopped(),
              () => `It ${how}, and ${left.aborted ? "the producer goes on" : "the signal has not fired"}.`,
            );
            assert.deepEqual(errors, [], how);
          }
        });
      });
    }
  }
}

const LARGE = Buffer.alloc(32 * 1024 * 1024);

for (const protocol of PROTOCOLS) {
  test(`${protocol.name}: a client leaves in a large reply that is no stream`, () => {
    const api = any().map(() => LARGE);
    return watching(protocol, api, async ({ connect, errors }) => {
      for (const leave of Object.values(protocol.leavings)) {
        const call = begin(connect(), "/a");
        await once((await call.head).body, "readable");
        leave(call);
      }
      assert.deepEqual(errors, []);
    });
  });
}

test("HTTP/2: a client leaves in a large body that a handler has stopped reading", () => {
  const [, protocol] = PROTOCOLS;
  let stream;
  const api = body.stream().map((each) => once(each, "readable").then(() => never((stream = each))));
  return watching(protocol, api, async ({ connect, errors }) => {
    for (const leave of Object.values(protocol.leavings)) {
      stream = undefined;
      const call = connect().start("/a", { method: "POST" });
      call.outgoing.write(LARGE);
      await until(() => stream);
      await levelled(() => call.socket.bytesWritten);
      leave(call);
    }
    assert.deepEqual(errors, []);
  });
});

const PREFACE = "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";
const SETTINGS = "\0\0\0\x04\0\0\0\0\0";

for (const [stage, sent] of [
  ["before its first byte", ""],
  ["in the request line", "GET /a HT"],
  ["in the headers", "GET /a HTTP/1.1\r\nHost: a\r\nX-"],
  ["in its second head", "GET /next HTTP/1.1\r\nHost: a\r\n\r\nGET /a"],
  ["after a malformed head", "GET /a HTTP/1.1\r\n\0\r\n"],
  ["in the preface of HTTP/2", PREFACE.slice(0, 10)],
  ["in a HEADERS frame", `${PREFACE}${SETTINGS}\0\0\x20\x01\x04\0\0\0\x01\x02`],
]) {
  test(`a client leaves ${stage}`, () =>
    watching(PROTOCOLS[0], any().map(whole), async ({ port, send, errors }) => {
      for (const leave of Object.values(PROTOCOLS[0].leavings)) {
        const socket = connect({ port, host: "127.0.0.1", allowHalfOpen: true });
        await once(socket, "connect");
        socket.write(sent);
        // By the time that this is answered, the server has read the above.
        await send("/next");
        leave({ socket });
      }
      assert.deepEqual(errors, []);
    }));
}

test("the interval that watches bodies ends after the last of them", untilSweepsEnd);

test.run();
