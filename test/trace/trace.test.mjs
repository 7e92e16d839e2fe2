import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import otel from "@opentelemetry/api";
import { AsyncLocalStorageContextManager } from "@opentelemetry/context-async-hooks";
import { CompositePropagator, W3CBaggagePropagator, W3CTraceContextPropagator } from "@opentelemetry/core";
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from "@opentelemetry/sdk-trace-base";
import { test } from "uvu";
import { and, any, get, HttpError, int, path, reject, reply, service, signal } from "weft-http";
import { sse } from "weft-http/sse";
import { trace } from "weft-http/trace";
import { at } from "../support/filters.mjs";
import { ask, eventually, withServer } from "../support/http.mjs";
import { withHttp2 } from "../support/transport.mjs";

const { SpanKind, SpanStatusCode } = otel;
const providerFor = (exporter) =>
  new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });

// Made before the SDK is registered, as in a module that is imported first.
const traced = trace();
const exporter = new InMemorySpanExporter();
otel.trace.setGlobalTracerProvider(providerFor(exporter));
otel.context.setGlobalContextManager(new AsyncLocalStorageContextManager().enable());
otel.propagation.setGlobalPropagator(
  new CompositePropagator({ propagators: [new W3CTraceContextPropagator(), new W3CBaggagePropagator()] }),
);

const todo = and(get(), path("todos"), path.param(int, "id"), path.end());
const finished = () => exporter.getFinishedSpans();
const work = (name) => otel.trace.getTracer("test").startSpan(name).end();
const parentOf = (span) =>
  finished().find((each) => each.spanContext().spanId === span.parentSpanContext?.spanId)?.name;
const summary = ({ name, attributes, status }) => [
  name,
  attributes["http.response.status_code"],
  status.code === SpanStatusCode.ERROR ? attributes["error.type"] : (attributes["error.type"] ?? "unset"),
];

async function spansOf(filter, target, init) {
  exporter.reset();
  await ask(filter, target, init);
  return finished();
}

test.before.each(() => exporter.reset());

test("one server span, with the conventions' attributes", async () => {
  const headers = { host: "[::1]:8080", "user-agent": "probe" };
  const api = todo.map(String).with(trace({ redactQuery: ["key"] }));
  const [span, ...others] = await spansOf(api, "/todos/7?a=1&sig=s&access%5Ftoken=t&key=k&%", { headers });
  const { "network.peer.port": port, ...attributes } = span.attributes;
  assert.deepEqual(
    [span.name, span.kind, typeof port, others],
    ["GET /todos/{id}", SpanKind.SERVER, "number", []],
  );
  assert.deepEqual(attributes, {
    "http.request.method": "GET",
    "http.route": "/todos/{id}",
    "http.response.status_code": 200,
    "url.scheme": "http",
    "url.path": "/todos/7",
    "url.query": "a=1&sig=REDACTED&access%5Ftoken=REDACTED&key=REDACTED&%",
    "server.address": "::1",
    "server.port": 8080,
    "client.address": "127.0.0.1",
    "network.peer.address": "127.0.0.1",
    "network.protocol.version": "1.1",
    "user_agent.original": "probe",
  });
});

test("the parent and baggage come from the headers, and the span is active across awaits", async () => {
  const [traceId, spanId] = ["a".repeat(32), "b".repeat(16)];
  const api = todo
    .map(() => new Promise(setImmediate))
    .map(() => work(otel.propagation.getActiveBaggage().getEntry("job").value));
  const headers = { traceparent: `00-${traceId}-${spanId}-01`, baggage: "job=query" };
  const [child, server] = await spansOf(api.with(traced), "/todos/1", { headers });
  assert.deepEqual([server.spanContext().traceId, server.parentSpanContext.spanId], [traceId, spanId]);
  assert.deepEqual([child.name, parentOf(child)], ["query", "GET /todos/{id}"]);
});

test("a span that was active at start-up is no request's parent", () =>
  otel.trace.getTracer("test").startActiveSpan("boot", async () => {
    const [span] = await spansOf(todo.with(traced), "/todos/1", { headers: { traceparent: "junk" } });
    assert.equal(span.parentSpanContext, undefined);
  }));

test("a sync route stays sync", async () => {
  let waited = false;
  const inner = any().map(() => queueMicrotask(() => (waited = true)));
  assert.equal(
    (
      await ask(
        inner
          .with(trace.named("inner"))
          .with(traced)
          .map(() => waited),
      )
    ).json,
    false,
  );
});

test("the status is the one sent, and only a 5xx is an error", async () => {
  class Outage extends Error {}
  const raise = (error) => () => Promise.reject(error);
  for (const [handler, status, type, exception] of [
    [() => reject(403), 403, "unset"],
    [raise(new HttpError(409)), 409, "unset"],
    [() => reply({ status: 503 }), 503, "503"],
    [raise(new Outage("down")), 500, "Outage", "down"],
    [raise("text"), 500, "_OTHER", "text"],
  ]) {
    const [span] = await spansOf(todo.andThen(handler).with(traced), "/todos/1");
    assert.deepEqual(summary(span), ["GET /todos/{id}", status, type]);
    assert.equal(span.events[0]?.attributes["exception.message"], exception);
  }
  const recovered = todo
    .andThen(() => reject(500))
    .with(traced)
    .recover(() => reply({ status: 202 }));
  assert.deepEqual((await spansOf(recovered, "/todos/1")).map(summary), [["GET /todos/{id}", 202, "unset"]]);
});

test("unknown paths and methods put nothing of the client's into a name", async () => {
  const api = todo.with(traced);
  assert.deepEqual((await spansOf(api, "/secret")).map(summary), [["GET", 404, "unset"]]);
  const [span] = await spansOf(api, "/todos/1", { method: "PURGE" });
  assert.deepEqual(summary(span), ["HTTP /todos/{id}", 405, "unset"]);
  assert.equal(span.attributes["http.request.method"], "_OTHER");
  assert.equal(span.attributes["http.request.method_original"], "PURGE");
  const [known] = await spansOf(todo.with(trace({ knownMethods: ["PURGE"] })), "/", { method: "PURGE" });
  assert.equal(known.name, "PURGE");
});

test("one span, also where another alternative answers or wrappers nest", async () => {
  const refusing = todo.andThen(() => reject()).with(traced);
  const other = at("GET /todos/1").map(() => "other");
  for (const api of [
    refusing.or(other),
    refusing.or(other.with(trace())),
    refusing.or(other).with(trace()),
  ]) {
    assert.deepEqual((await spansOf(api, "/todos/1")).map(summary), [["GET /todos/1", 200, "unset"]]);
  }
});

test("a streamed body keeps the span open and active until it is done", async () => {
  const gate = new EventEmitter();
  async function* rows() {
    await once(gate, "open");
    work("row");
    yield "a";
  }
  await withServer(todo.map(() => reply.stream(rows())).with(traced), async ({ url }) => {
    const response = await fetch(`${url}/todos/1`);
    assert.deepEqual(finished(), []);
    gate.emit("open");
    assert.equal(await response.text(), "a");
    assert.deepEqual(finished().map(parentOf), ["GET /todos/{id}", undefined]);
  });
});

test("a body that is dropped ends the span with no error, and is stopped", async () => {
  async function* waiting(signal) {
    yield await once(new EventEmitter(), "never", { signal });
  }
  for (const method of ["GET", "HEAD"]) {
    const stream = new PassThrough();
    for (const answer of [() => reply.stream(stream), (signal) => sse(waiting(signal))]) {
      exporter.reset();
      await withServer(signal().map(answer).with(traced), async ({ url, errors }) => {
        await (await fetch(url, { method })).body?.cancel();
        await eventually(() => finished().length > 0 && stream.destroyed);
        assert.deepEqual([summary(finished()[0]).slice(1), errors], [[200, "unset"], []]);
      });
    }
  }
});

test("a body that fails is an error, whatever the status", async () => {
  const failing = new PassThrough({ read: () => failing.destroy(new RangeError("gone")) });
  const broken = any().map(() => reply.stream(failing));
  await assert.rejects(ask(broken.with(traced)));
  assert.deepEqual(summary(finished()[0]).slice(1), [200, "RangeError"]);
});

test("named spans nest, and tell a failure from a refusal", async () => {
  const step = (handler) => any().andThen(handler).with(trace.named("step"));
  const nested = step(async () => work("query"))
    .with(trace())
    .with(trace.named("outer"));
  const spans = await spansOf(todo.and(nested).with(traced), "/todos/1");
  assert.deepEqual(spans.map(parentOf), ["step", "outer", "GET /todos/{id}", undefined]);
  assert.equal(spans[1].kind, SpanKind.INTERNAL);
  for (const [handler, type] of [
    [() => reject(401), "unset"],
    [() => reject(502), "502"],
    [() => Promise.reject(new HttpError(404)), "unset"],
    [() => JSON.parse("{"), "SyntaxError"],
    [async () => JSON.parse("{"), "SyntaxError"],
  ]) {
    assert.deepEqual((await spansOf(step(handler))).map(summary), [["step", undefined, type]]);
  }
});

test("a provider of one's own gets the named spans too", async () => {
  const own = new InMemorySpanExporter();
  const api = todo.with(trace.named("step")).with(trace({ tracerProvider: providerFor(own) }));
  assert.deepEqual(await spansOf(api, "/todos/1"), []);
  assert.deepEqual(
    own.getFinishedSpans().map(({ name }) => name),
    ["step", "GET /todos/{id}"],
  );
});

test("misuse, and a missing peer, say what to do", () => {
  assert.throws(() => trace({ tracerProvider: {} }), /TracerProvider/);
  assert.throws(() => trace({ knownMethods: "GET" }), /knownMethods as an array/);
  assert.throws(() => trace({ redactQeury: ["key"] }), /trace has no option "redactQeury"/);
  assert.throws(() => trace.named(""), /a name for the span/);
  const alone = mkdtempSync(join(tmpdir(), "weft-trace-"));
  try {
    cpSync(join(import.meta.dirname, "../../dist/runtime"), alone, { recursive: true });
    const { stderr } = spawnSync(process.execPath, [join(alone, "trace/index.js")], { env: {} });
    assert.match(String(stderr), /npm install @opentelemetry\/api/);
  } finally {
    rmSync(alone, { recursive: true });
  }
});

test("requests through the fetch handler and over HTTP/2 are traced too", async () => {
  const api = todo.map(String).with(traced);
  assert.equal(await (await service(api).fetch(new Request("http://a.test:81/todos/7"))).text(), "7");
  await withHttp2(api, ({ ask }) => ask({ ":path": "/todos/7", ":authority": "a.test:81" }));
  assert.deepEqual(
    finished().map(({ name, attributes }) => [name, attributes["server.address"], attributes["server.port"]]),
    Array(2).fill(["GET /todos/{id}", "a.test", 81]),
  );
});

test("a forwarding header gives client.address only under the proxy option, and nothing else", async () => {
  const headers = {
    host: "a.test",
    "x-forwarded-for": "192.0.2.7",
    "x-forwarded-host": "b.test",
    "x-forwarded-proto": "https",
  };
  const names = ["client.address", "network.peer.address", "server.address", "url.scheme"];
  for (const [options, expected] of [
    [{}, ["127.0.0.1", "127.0.0.1", "a.test", "http"]],
    [{ proxy: { trust: 1 } }, ["192.0.2.7", undefined, "a.test", "http"]],
  ]) {
    exporter.reset();
    await withServer(todo.map(String).with(traced), ({ send }) => send("/todos/7", { headers }), options);
    assert.deepEqual(
      names.map((name) => finished()[0].attributes[name]),
      expected,
    );
  }
});

test.run();
