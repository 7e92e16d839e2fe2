import { NoResultError } from "kysely";
import { formatErrors, HttpError, reject, reply, wrap, type ValidationError } from "weft-http";

interface Errors {
  /** Messages, by the field or resource that they are about. */
  errors: Record<string, string[]>;
}

class ApiError<Status extends number> extends HttpError {
  constructor(
    readonly status: Status,
    readonly subject: string,
    message: string,
  ) {
    super(status, message);
  }
}

/** `refuse(404, "article", "not found")` is sent as `{ "errors": { "article": ["not found"] } }`. */
export const refuse = <Status extends number>(status: Status, subject: string, message: string) =>
  reject.custom<Status>(new ApiError(status, subject, message));

export const errorFormat = formatErrors(({ status, detail, errors, cause }, request) => {
  if (errors.length > 0) return reply.json(byField(errors), { status: 422 });
  if (cause instanceof ApiError) return about(cause.subject, detail);
  if (status === 401) return about("token", request.header("authorization") ? "is invalid" : "is missing");
  return about("request", detail);
});

const about = (subject: string, message: string): Errors => ({ errors: { [subject]: [message] } });

function byField(faults: readonly ValidationError[]): Errors {
  const errors: Errors["errors"] = {};
  for (const fault of faults) {
    const field = fault.path?.findLast((key) => typeof key === "string") ?? "request";
    errors[field] ??= [];
    errors[field].push(realWorldMessage(fault));
  }
  return { errors };
}

function realWorldMessage({ keyword, value, detail }: ValidationError) {
  if (keyword === "minLength") return value === "" ? "can't be blank" : "is too short";
  return keyword === "format" ? "is invalid" : detail;
}

/** Turns the failures that a request can cause in any query into 4xx. The rest stay 500. */
export const databaseErrors = wrap.matched((_request, next) =>
  next().catch((error) => {
    // A NUL in text, or a number too large for its column.
    if (error?.code === "22021" || error?.code === "22003")
      return reject(422, "has a value that cannot be stored");
    // Another request has just deleted the article.
    if (error?.code === "23503" || error instanceof NoResultError) return refuse(404, "article", "not found");
    throw error;
  }),
);
