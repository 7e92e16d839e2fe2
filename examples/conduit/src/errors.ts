import { NoResultError } from "kysely";
import { formatErrors, reject, reply, wrap, type ValidationError } from "weft-http";

interface Errors {
  /** Messages, by the field or resource that they are about. */
  errors: Record<string, string[]>;
}

export const errorFormat = formatErrors(({ status, detail, errors }, request) => {
  if (errors.length > 0) return reply.json(byField(errors), { status: 422 });
  // This API's own details start with their subject in lower case, as in "article not found".
  const [, subject, message] = /^([a-z]+) (.+)/.exec(detail) ?? [];
  if (subject) return about(subject, message);
  if (status === 401) return about("token", request.header("authorization") ? "is invalid" : "is missing");
  return about("request", detail);
});

const about = (subject: string, message: string): Errors => ({ errors: { [subject]: [message] } });

function byField(faults: readonly ValidationError[]): Errors {
  const errors: Errors["errors"] = {};
  for (const { pointer, detail } of faults) {
    const field = /(\w+)(\/\d+)?$/.exec(pointer)?.[1] ?? "request"; // The last name, as in /article/tagList/0.
    (errors[field] ??= []).push(reword(detail));
  }
  return { errors };
}

/** RealWorld's own wording. The only pattern is that of a password's length. */
function reword(detail: string) {
  if (detail.includes("at least 1 character")) return "can't be blank";
  if (detail.includes("format")) return "is invalid";
  return detail.includes("matches") ? "is too short" : detail;
}

/** Turns the failures that a request can cause in any query into 4xx. The rest stay 500. */
export const databaseErrors = wrap.matched((_request, next) =>
  next().catch((error) => {
    // A NUL in text, or a number too large for its column.
    if (error?.code === "22021" || error?.code === "22003")
      return reject(422, "request has a value that cannot be stored");
    // Another request has just deleted the article.
    if (error?.code === "23503" || error instanceof NoResultError) return reject(404, "article not found");
    throw error;
  }),
);
