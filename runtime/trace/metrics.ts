// The metrics of an HTTP server, following the semantic conventions.
import type { Attributes, Histogram, MeterProvider, UpDownCounter } from "@opentelemetry/api";
import { isStreamed, Reply } from "../reply/reply.js";
import type { Incoming } from "../request/request.js";
import { NEVER_REJECTS } from "../tree/metadata.js";
import type { Layer } from "../tree/tree.js";
import { api } from "./api.js";
import { errorTypeOf } from "./failure.js";
import { watchedBody } from "./watched-body.js";

interface Instruments {
  readonly duration: Histogram;
  readonly active: UpDownCounter;
  /** Nested wrappers measure a request once. */
  readonly measured: WeakSet<Incoming>;
}

/** The bucket boundaries, in seconds, that the conventions advise. */
const BOUNDARIES = [0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10];

const byProvider = new WeakMap<MeterProvider, Instruments>();

export function metricsLayer(provider: MeterProvider | undefined, knownMethods: ReadonlySet<string>): Layer {
  return {
    metadata: NEVER_REJECTS,
    enter({ request }) {
      // Unlike a tracer, a meter from before the SDK was registered never records, so look it up each time.
      const instruments = instrumentsOf(provider ?? api.metrics.getMeterProvider());
      if (instruments.measured.has(request) || request.answered) return;
      instruments.measured.add(request);
      measure(request, knownMethods.has(request.method) ? request.method : "_OTHER", instruments);
    },
  };
}

function instrumentsOf(provider: MeterProvider): Instruments {
  const known = byProvider.get(provider);
  if (known) return known;
  const meter = provider.getMeter("weft-http");
  const instruments = {
    duration: meter.createHistogram("http.server.request.duration", {
      description: "Duration of HTTP server requests.",
      unit: "s",
      advice: { explicitBucketBoundaries: BOUNDARIES },
    }),
    active: meter.createUpDownCounter("http.server.active_requests", {
      description: "Number of active HTTP server requests.",
      unit: "{request}",
    }),
    measured: new WeakSet<Incoming>(),
  };
  byProvider.set(provider, instruments);
  return instruments;
}

function measure(request: Incoming, method: string, { duration, active }: Instruments): void {
  const began = performance.now();
  const atStart = { "http.request.method": method, "url.scheme": request.scheme };
  active.add(1, atStart);

  (request.lastObservers ??= []).push((reply, { route, failure }) => {
    const { status, fields: headers, body } = reply;
    const attributes: Attributes = { ...atStart, "http.response.status_code": status };
    if (route !== undefined) attributes["http.route"] = route;
    if (request.httpVersion !== undefined) attributes["network.protocol.version"] = request.httpVersion;
    if (status >= 500) attributes["error.type"] = failure ? errorTypeOf(failure.error) : String(status);

    function end(bodyFailure?: { readonly error: unknown }): void {
      if (bodyFailure) attributes["error.type"] = errorTypeOf(bodyFailure.error);
      active.add(-1, atStart);
      duration.record((performance.now() - began) / 1000, attributes);
    }

    // The body of a 101 represents the upgraded connection, which outlives the request.
    if (status !== 101 && isStreamed(body))
      return new Reply(status, headers, watchedBody(body, request, end));
    end();
    return reply;
  });
}
