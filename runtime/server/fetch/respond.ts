// Runs the filter for a web `Request`, and makes the `Response`. A synchronous route needs no promise.
import type { Responder } from "../../dispatch/responder.js";
import type { Rejection } from "../../errors/rejection.js";
import { isStreamed, type Reply } from "../../reply/reply.js";
import type { FetchRequest } from "./fetch-request.js";
import { toResponse } from "./web-response.js";

/** Given a `protocolError`, it answers with that and runs no filter. */
export function respondTo(
  request: FetchRequest,
  responder: Responder,
  protocolError?: Rejection,
): Response | Promise<Response> {
  return responder.respondWith(request, responseFor, protocolError) as Response | Promise<Response>;
}

export function responseFor(reply: Reply, request: FetchRequest): Response | Promise<Response> {
  const draining = reply.status >= 400 && !isStreamed(reply.body) ? request.linger() : undefined;
  return draining ? respondAfter(draining, reply, request) : toResponse(reply, request.method, request);
}

async function respondAfter(draining: Promise<void>, reply: Reply, request: FetchRequest): Promise<Response> {
  await draining;
  return toResponse(reply, request.method, request);
}
