// Decides which errors are reported to `onError`.
import type { Exchange } from "./exchange.js";
import { holds, isAbort, isHttpError, Rejection } from "../errors/rejection.js";

/**
 * An `HttpError` is an intended reply and is not reported, unless it is a 5xx with a `cause`, which the
 * client never sees.
 */
export function isReportable(error: unknown): boolean {
  return !isHttpError(error) || !holds(() => error.status < 500 || error.cause === undefined);
}

/**
 * Reports an error from a filter that its wrapper has stopped awaiting. Abort errors are expected then, and
 * are ignored.
 */
export function reportLate(error: unknown, { report, request }: Exchange): void {
  if (isReportable(error) && !isAbort(error) && !holds(() => error instanceof Rejection))
    report(error, request);
}
