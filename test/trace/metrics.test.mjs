import assert from "node:assert/strict";
import otel from "@opentelemetry/api";
import { MeterProvider, MetricReader } from "@opentelemetry/sdk-metrics";
import { test } from "uvu";
import { and, any, get, int, or, path, reject, reply } from "weft-http";
import { metrics, trace } from "weft-http/trace";
import { at } from "../support/filters.mjs";
import { ask, eventually, open, withServer } from "../support/http.mjs";
import { stalled } from "../support/transport.mjs";

class Reader extends MetricReader {
  async onForceFlush() {}
  async onShutdown() {}
}

function sdk() {
  const reader = new Reader();
  async function read(name) {
    const { scopeMetrics } = (await reader.collect()).resourceMetrics;
    return scopeMetrics[0]?.metrics.find(({ descriptor }) => descriptor.name === name) ?? { dataPoints: [] };
  }
  return {
    meterProvider: new MeterProvider({ readers: [reader] }),
    duration: () => read("http.server.request.duration"),
    active: async () => (await read("http.server.active_requests")).dataPoints.map(({ value }) => value),
  };
}

const todo = and(get(), path("todos"), path.param(int, "id"), path.end()).map(String);

test("durations are in seconds, by route template, with an SDK that is registered later", async () => {
  const api = todo.with(metrics()).with(metrics());
  await ask(api, "/todos/0");
  const { meterProvider, duration, active } = sdk();
  otel.metrics.setGlobalMeterProvider(meterProvider);
  const began = performance.now();
  for (const target of ["/todos/1", "/todos/2?a"]) await ask(api, target);
  const elapsed = (performance.now() - began) / 1000;

  const { descriptor, dataPoints } = await duration();
  const [{ attributes, value }, ...others] = dataPoints;
  assert.deepEqual([descriptor.unit, value.count, others], ["s", 2, []]);
  assert.ok(value.sum > 0 && value.sum < elapsed);
  assert.equal(
    value.buckets.boundaries.join(" "),
    "0.005 0.01 0.025 0.05 0.075 0.1 0.25 0.5 0.75 1 2.5 5 7.5 10",
  );
  assert.deepEqual(attributes, {
    "http.request.method": "GET",
    "http.response.status_code": 200,
    "http.route": "/todos/{id}",
    "network.protocol.version": "1.1",
    "url.scheme": "http",
  });
  assert.deepEqual(await active(), [0]);
});

test("errors have a type, and unknown paths and methods add no series of their own", async () => {
  const { meterProvider, duration } = sdk();
  async function* failing() {
    yield "a";
    throw new SyntaxError("broken");
  }
  const api = or(
    at("GET /throws").map(() => Array(-1)),
    at("GET /busy").andThen(() => reject(503)),
    at("GET /stream").map(() => reply.stream(failing())),
  );
  await withServer(api.with(metrics({ meterProvider })).with(trace()), async ({ send }) => {
    for (const target of ["/throws", "/busy", "/a", "/b"]) await send(target);
    for (const method of ["PURGE", "LINK"]) await send("/a", { method });
    await assert.rejects(send("/stream"));
  });
  const names = ["http.request.method", "http.route", "http.response.status_code", "error.type"];
  const { dataPoints } = await duration();
  assert.deepEqual(
    dataPoints.map(({ attributes, value }) => [...names.map((name) => attributes[name]), value.count]),
    [
      ["GET", "/throws", 500, "RangeError", 1],
      ["GET", "/busy", 503, "503", 1],
      ["GET", undefined, 404, undefined, 2],
      ["_OTHER", undefined, 404, undefined, 2],
      ["GET", "/stream", 200, "SyntaxError", 1],
    ],
  );
});

test("a stream is active until it ends, and a client that leaves is no error", async () => {
  const { meterProvider, duration, active } = sdk();
  const api = any().map(() => reply.stream(stalled("first")));
  await withServer(api.with(metrics({ meterProvider })), async ({ port, send }) => {
    const { write, until, socket } = await open(port);
    write("GET / HTTP/1.1\r\nHost: a\r\n\r\n");
    await until(/first/);
    assert.deepEqual([await active(), (await duration()).dataPoints], [[1], []]);
    socket.destroy();
    await send("/", { method: "HEAD" });
    await eventually(async () => (await active()).join() === "0,0");
    const types = (await duration()).dataPoints.map(({ attributes }) => attributes["error.type"]);
    assert.deepEqual(types, [undefined, undefined]);
  });
});

test("bad options are refused by name", () => {
  assert.throws(() => metrics({ meter: {} }), /no option "meter"/);
  assert.throws(() => metrics({ meterProvider: {} }), /an OpenTelemetry MeterProvider/);
  assert.throws(() => metrics({ knownMethods: "GET" }), /metrics expects knownMethods/);
  assert.throws(() => any().with(metrics), /as in api.with\(metrics\(\)\)/);
});

test.run();
