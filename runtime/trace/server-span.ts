// The one SERVER span of a request.
import type { Context, Span, TextMapGetter, Tracer } from "@opentelemetry/api";
import { NEVER_REJECTS } from "../tree/metadata.js";
import { isStreamed, Reply } from "../reply/reply.js";
import type { Incoming, RequestSummary } from "../request/request.js";
import type { Layer } from "../tree/tree.js";
import { api } from "./api.js";
import { requestAttributes } from "./attributes.js";
import { recordStatus, recordThrown } from "./failure.js";
import { watchedBody } from "./watched-body.js";

export interface Settings {
  readonly tracer: Tracer;
  readonly knownMethods: ReadonlySet<string>;
  readonly secretQueryKeys: ReadonlySet<string>;
}

export interface RequestTrace {
  readonly tracer: Tracer;
  readonly span: Span;
  /** Holds the span, and the baggage that the client sent. */
  readonly context: Context;
  /** The method as it appears in span names. */
  readonly method: string;
}

const traces = new WeakMap<Incoming, RequestTrace>();

/** The context key for the request that a context belongs to. */
const REQUEST = api.createContextKey("weft-http request");

const HEADERS: TextMapGetter<Incoming> = {
  get: (request, name) => request.header(name),
  keys: (request) => Object.keys(request.headerRecord()),
};

export function traceOf(request: Incoming): RequestTrace | undefined {
  return traces.get(request);
}

/** The active context if it is inside the request's span, and otherwise the context of that span. */
export function contextFor(request: Incoming): Context {
  const active = api.context.active();
  return active.getValue(REQUEST) === request ? active : (traces.get(request)?.context ?? active);
}

export function serverLayer(settings: Settings): Layer {
  return {
    metadata: NEVER_REJECTS,
    enter({ request }) {
      // A span started after the response was sent would never be ended.
      if (!traces.has(request) && !request.answered) start(request, settings);
    },
    enclose: (inner) => (exchange) =>
      api.context.with(contextFor(exchange.request), inner, undefined, exchange),
  };
}

function start(request: Incoming, { tracer, knownMethods, secretQueryKeys }: Settings): void {
  const isKnown = knownMethods.has(request.method);
  const method = isKnown ? request.method : "HTTP";
  const attributes = requestAttributes(request, isKnown, secretQueryKeys);
  // Start from the root: the active context is whichever was active when the server began to listen.
  const parent = api.propagation.extract(api.ROOT_CONTEXT, request, HEADERS);
  const span = tracer.startSpan(method, { kind: api.SpanKind.SERVER, attributes }, parent);
  const trace = { tracer, span, method, context: api.trace.setSpan(parent, span).setValue(REQUEST, request) };
  traces.set(request, trace);
  (request.lastObservers ??= []).push((reply, exchange) => finish(trace, reply, exchange));
}

function finish({ span, context, method }: RequestTrace, reply: Reply, exchange: RequestSummary): Reply {
  const { route, failure, request } = exchange;
  const { status, fields: headers, body } = reply;
  if (route !== undefined) span.updateName(`${method} ${route}`).setAttribute("http.route", route);
  span.setAttribute("http.response.status_code", status);
  if (failure && status >= 500) recordThrown(span, failure.error);
  else recordStatus(span, status);

  function end(bodyFailure?: { readonly error: unknown }): void {
    if (bodyFailure) recordThrown(span, bodyFailure.error);
    span.end();
  }

  // The body of a 101 represents the upgraded connection, which outlives the request.
  if (status !== 101 && isStreamed(body))
    return new Reply(status, headers, watchedBody(body, request, end, context));
  end();
  return reply;
}
