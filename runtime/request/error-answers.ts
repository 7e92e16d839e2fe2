// Default error replies that a filter extracts as its value instead of rejecting, such as a file's 412.
import type { Rejection } from "../errors/rejection.js";
import { problem } from "../reply/problem.js";
import type { Reply } from "../reply/reply.js";
import type { Incoming } from "./request.js";

const answers = new WeakMap<Incoming, Rejection>();

/** The default reply for `rejection`. It is recorded, so that `formatErrors` can replace it. */
export function errorAnswer(rejection: Rejection, request: Incoming): Reply {
  answers.set(request, rejection);
  return problem(rejection);
}

/** The rejection that `reply` stands for, if it is still the reply of `errorAnswer`. Returns it only once. */
export function takeErrorAnswer(reply: Reply, request: Incoming): Rejection | undefined {
  const rejection = reply.status >= 400 ? answers.get(request) : undefined;
  if (rejection?.status !== reply.status || reply.header("content-type") !== "application/problem+json")
    return undefined;
  answers.delete(request);
  return rejection;
}
