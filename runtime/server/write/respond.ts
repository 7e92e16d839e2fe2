// Runs the filter and writes the response, for the Node transports.
import { discard } from "../../reply/chunks.js";
import type { Rejection } from "../../errors/rejection.js";
import type { Reply } from "../../reply/reply.js";
import type { Incoming } from "../../request/request.js";
import type { Responder } from "../../dispatch/responder.js";

export interface Answerable extends Incoming {
  /** Returns a promise only for a streamed reply. It rejects if the stream fails. */
  write(reply: Reply): Promise<void> | undefined;
  /** Aborts the reply. Once the status is sent, this is the only way to tell the client that it is incomplete. */
  cut(): void;
}

export function deliver(request: Answerable, responder: Responder, protocolError?: Rejection): void {
  void responder.respondWith(request, (reply) => send(reply, request, responder), protocolError);
}

export function send(reply: Reply, request: Answerable, responder: Responder): void {
  try {
    const streaming = request.write(reply);
    if (streaming) void awaitStream(streaming, request, responder);
    else request.releaseBody();
  } catch (error) {
    discard(reply.body);
    fail(error, request, responder);
  }
}

async function awaitStream(
  streaming: Promise<void>,
  request: Answerable,
  responder: Responder,
): Promise<void> {
  try {
    await streaming;
    request.releaseBody();
  } catch (error) {
    fail(error, request, responder);
  }
}

function fail(error: unknown, request: Answerable, responder: Responder): void {
  responder.report(error, request);
  request.cut();
}
