// Whatever is thrown, each span ends as an error, and tracing does not change what onError gets.
import assert from "node:assert/strict";
import otel from "@opentelemetry/api";
import {
  BasicTracerProvider,
  InMemorySpanExporter,
  SimpleSpanProcessor,
} from "@opentelemetry/sdk-trace-base";
import { test } from "uvu";
import { any, reply } from "weft-http";
import { trace } from "weft-http/trace";
import { ask, PROTOCOLS } from "./clients.mjs";
import { until, watching } from "./watch.mjs";
import { WAYS } from "./ways.mjs";

const exporter = new InMemorySpanExporter();
const tracerProvider = new BasicTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] });

for (const [place, make, spans] of [
  ["a handler in a named span", (run) => any().map(run).with(trace.named("inner")), 2],
  ["a stream", (next) => any().map(() => reply.stream({ [Symbol.asyncIterator]: () => ({ next }) })), 1],
]) {
  test(`${place} fails`, () => {
    let current;
    const api = make(() => current()).with(trace({ tracerProvider }));
    return watching(PROTOCOLS[0], api, async ({ client, errors }) => {
      for (const [name, fail, thrown] of WAYS) {
        current = fail;
        exporter.reset();
        const outcome = ask(client, "/a");
        await until(() => errors.length > 0);
        await outcome;
        assert.ok(errors.length === 1 && errors.pop() === thrown, name);
        const codes = exporter.getFinishedSpans().map(({ status }) => status.code);
        assert.deepEqual(codes, Array(spans).fill(otel.SpanStatusCode.ERROR), name);
      }
    });
  });
}

test.run();
