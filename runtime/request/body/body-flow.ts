// The interface between the source of a body's bytes and the `RequestBody` that collects them.
import type { Rejection } from "../../errors/rejection.js";

export interface BodySink {
  data(chunk: Buffer): void;
  end(): void;
  /** The connection closed before the end. */
  cutShort(): void;
  fail(failure: Rejection): void;
  /**
   * Asks to deliver the body in one piece, with no sign of progress before. True if its declared length is small
   * enough for the size limit and the timeout to hold all the same.
   */
  allowWhole(): boolean;
}

/** Bytes that are being delivered to a `BodySink`. */
export interface BodyFlow {
  pause(): void;
  resume(): void;
  /** Reads on to the end, so that the client can finish sending. The sink ignores what it still gets. */
  discard(): void;
}
