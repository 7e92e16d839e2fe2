/// <reference types="node" preserve="true" />
import type { MeterProvider, TracerProvider } from "@opentelemetry/api";
import type { Wrapper } from "../combinators/filter.js";
import { wrapperOf } from "../combinators/layer.js";
import { isFilter } from "../combinators/tree-filter.js";
import { checkOptions, usageError } from "../usage/usage-error.js";
import { api } from "./api.js";
import { KNOWN_METHODS, SECRET_QUERY_KEYS } from "./attributes.js";
import { metricsLayer } from "./metrics.js";
import { namedLayer } from "./named-span.js";
import { serverLayer } from "./server-span.js";

export interface TraceOptions {
  /** Defaults to the global provider, which may be registered later. */
  readonly tracerProvider?: TracerProvider;
  /**
   * The methods recorded by name, by default those of RFC 9110, PATCH and QUERY. Any other is recorded as `_OTHER`.
   * The span then also has `http.request.method_original`, and its name says `HTTP` for the method.
   */
  readonly knownMethods?: readonly string[];
  /** Query keys whose values are recorded as `REDACTED`, besides `access_token` and those of signed URLs. */
  readonly redactQuery?: readonly string[];
}

export interface MetricsOptions {
  /** Defaults to the global provider, which may be registered later. */
  readonly meterProvider?: MeterProvider;
  /** As for `trace`. */
  readonly knownMethods?: readonly string[];
}

const TRACER_NAME = "weft-http";

/**
 * A wrapper that gives each request one OpenTelemetry SERVER span, named like `GET /todos/{id}` and active
 * inside the wrapped filter. It records the status really sent, and ends once a streamed body does.
 * Leaves the values as they are, and never rejects.
 *
 * The parent is what the global propagator finds in the headers. The name is the method alone if no path matched.
 * The span is also active while a streamed body is produced, and a sync route stays sync. `error.type` is the class
 * of what was thrown, which is also recorded as an exception; for a 5xx reply, rejection or `HttpError` it is the
 * status. No forwarding header changes `url.scheme`, `server.address` or `server.port`.
 *
 * @example api.with(trace())
 */
export function trace(options: TraceOptions = {}): Wrapper {
  if (typeof options !== "object" || options === null) {
    throw usageError("trace", "options or nothing, as in api.with(trace())", options);
  }
  const {
    tracerProvider = api.trace.getTracerProvider(),
    knownMethods = KNOWN_METHODS,
    redactQuery = [],
  } = checkOptions("trace", options, ["tracerProvider", "knownMethods", "redactQuery"]);
  if (typeof tracerProvider?.getTracer !== "function") {
    throw usageError("trace", "tracerProvider as an OpenTelemetry TracerProvider", tracerProvider);
  }
  return wrapperOf(
    serverLayer({
      tracer: tracerProvider.getTracer(TRACER_NAME),
      knownMethods: new Set(checkNames("trace", "knownMethods", knownMethods)),
      secretQueryKeys: new Set([...SECRET_QUERY_KEYS, ...checkNames("trace", "redactQuery", redactQuery)]),
    }),
  );
}

/**
 * A wrapper that runs a filter in an INTERNAL span, a child of the active one. A throw or a 5xx rejection marks
 * it as an error. Leaves the values as they are, and never rejects.
 *
 * The span ends when the filter passes, rejects or throws. An `HttpError` below 500 is not an error. A filter whose
 * path or method does not match is not run, and has no span.
 *
 * @example const user = header("x-key").andThen(findUser).with(trace.named("find user"))
 */
trace.named = function named(name: string): Wrapper {
  if (typeof name !== "string" || name === "") throw usageError("trace.named", "a name for the span", name);
  return wrapperOf(namedLayer(name, api.trace.getTracer(TRACER_NAME)));
};

/**
 * A wrapper that records the OpenTelemetry metrics `http.server.request.duration`, by route template and status,
 * and `http.server.active_requests`. Leaves the values as they are, and never rejects.
 *
 * It works with or without `trace()`. A request ends, and counts as an error, as its span would.
 *
 * @example api.with(metrics())
 */
export function metrics(options: MetricsOptions = {}): Wrapper {
  if (isFilter(options))
    throw usageError("metrics", "options or nothing, as in api.with(metrics())", options);
  const { meterProvider, knownMethods = KNOWN_METHODS } = checkOptions<MetricsOptions>("metrics", options, [
    "meterProvider",
    "knownMethods",
  ]);
  if (meterProvider !== undefined && typeof meterProvider?.getMeter !== "function") {
    throw usageError("metrics", "meterProvider as an OpenTelemetry MeterProvider", meterProvider);
  }
  return wrapperOf(metricsLayer(meterProvider, new Set(checkNames("metrics", "knownMethods", knownMethods))));
}

function checkNames(where: string, option: string, names: unknown): string[] {
  if (Array.isArray(names) && names.every((name) => typeof name === "string")) return names;
  throw usageError(where, `${option} as an array of strings`, names);
}
