// Records server errors on a span.
import type { Span } from "@opentelemetry/api";
import { show } from "../usage/usage-error.js";
import { api } from "./api.js";

/** Marks the span as an error for a 5xx status. A 4xx is a client error, so it does not count. */
export function recordStatus(span: Span, status: number): void {
  if (status < 500) return;
  span.setAttribute("error.type", String(status));
  span.setStatus({ code: api.SpanStatusCode.ERROR });
}

/** The value of `error.type` for a thrown value. */
export function errorTypeOf(thrown: unknown): string {
  try {
    // A subclass often leaves `name` as "Error".
    return (thrown instanceof Error && thrown.constructor.name) || "_OTHER";
  } catch {
    return "_OTHER";
  }
}

export function recordThrown(span: Span, thrown: unknown): void {
  try {
    if (thrown instanceof Error) return record(span, thrown, errorTypeOf(thrown));
  } catch {
    // A getter on the thrown value threw. The span must still end as an error.
  }
  record(span, typeof thrown === "string" ? thrown : show(thrown), "_OTHER");
}

function record(span: Span, exception: Error | string, type: string): void {
  const message = typeof exception === "string" ? exception : exception.message;
  span.recordException(exception);
  span.setAttribute("error.type", type);
  span.setStatus({ code: api.SpanStatusCode.ERROR, message });
}
