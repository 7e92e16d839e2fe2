// Default error replies, in the format of RFC 9457.
import { STATUS_CODES } from "node:http";
import { mergeHeaders } from "../message/headers.js";
import { UNMATCHED } from "../errors/ranking.js";
import type { Rejection } from "../errors/rejection.js";
import { Reply } from "./reply.js";

const PROBLEM_JSON = ["content-type", "application/problem+json"];

/** Rendered once, because an unknown path is the most common error and its reply never varies. */
const NO_ROUTE = render(UNMATCHED);

export function problem(rejection: Rejection): Reply {
  return rejection === UNMATCHED ? NO_ROUTE : render(rejection);
}

function render(rejection: Rejection): Reply {
  const { status, reason } = rejection;
  const { detail, errors } = reason;
  const title = STATUS_CODES[status] ?? "Error";
  const hasHeaders = reason.allow ?? reason.challenges ?? reason.fields;
  const headers = hasHeaders ? mergeHeaders(PROBLEM_JSON, rejection.headers) : PROBLEM_JSON;
  return new Reply(status, headers, JSON.stringify({ type: "about:blank", title, status, detail, errors }));
}
