// Tells the errors that `onError` must hear of from those that are answers.
import type { Exchange } from "./exchange.js";
import { holds, isAbort, isHttpError, Rejection } from "../errors/rejection.js";

/** An `HttpError` is an answer that was meant, unless it is a 5xx that hides a cause from the client. */
export function isReportable(error: unknown): boolean {
  return !isHttpError(error) || !holds(() => error.status < 500 || error.cause === undefined);
}

/** For a throw from a filter that its wrapper no longer waits for. Being cut off is no fault of its own. */
export function reportLate(error: unknown, { report, request }: Exchange): void {
  if (isReportable(error) && !isAbort(error) && !holds(() => error instanceof Rejection))
    report(error, request);
}
