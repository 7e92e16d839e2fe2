// An INTERNAL span around one filter.
import type { Span, Tracer } from "@opentelemetry/api";
import { NEVER_REJECTS } from "../tree/metadata.js";
import type { Exchange, Outcome, Step } from "../tree/exchange.js";
import { holds, isHttpError, Rejection } from "../errors/rejection.js";
import type { Layer } from "../tree/tree.js";
import { api } from "./api.js";
import { recordStatus, recordThrown } from "./failure.js";
import { contextFor, traceOf } from "./server-span.js";

/** `fallback` is the tracer for a request that has no server span. */
export function namedLayer(name: string, fallback: Tracer): Layer {
  function run(inner: Step, exchange: Exchange): Outcome | Promise<Outcome> {
    const parent = contextFor(exchange.request);
    const tracer = traceOf(exchange.request)?.tracer ?? fallback;
    const span = tracer.startSpan(name, { kind: api.SpanKind.INTERNAL }, parent);
    const settle = (outcome: Outcome): Outcome => {
      if (outcome instanceof Rejection) record(span, outcome);
      span.end();
      return outcome;
    };
    const fail = (error: unknown): never => {
      record(span, error);
      span.end();
      throw error;
    };

    let outcome: Outcome | Promise<Outcome>;
    try {
      outcome = api.context.with(api.trace.setSpan(parent, span), inner, undefined, exchange);
    } catch (error) {
      return fail(error);
    }
    return outcome instanceof Promise ? outcome.then(settle, fail) : settle(outcome);
  }

  return { metadata: NEVER_REJECTS, enclose: (inner) => (exchange) => run(inner, exchange) };
}

function record(span: Span, ending: unknown): void {
  if (isHttpError(ending)) recordStatus(span, ending.status);
  else if (!holds(() => ending instanceof Rejection)) recordThrown(span, ending);
  // A custom rejection has no status until `recover` handles it.
  else if (!(ending as Rejection).reason.custom) recordStatus(span, (ending as Rejection).status);
}
