// Takes a request from a Node transport to its reply, and sees that out.
import { discard } from "../../reply/chunks.js";
import type { Reply } from "../../reply/reply.js";
import type { Incoming } from "../../request/request.js";
import type { Responder } from "../../dispatch/responder.js";

export interface Answerable extends Incoming {
  /** Gives a promise only for a streamed reply. It fails where the stream does. */
  write(reply: Reply): Promise<void> | undefined;
  /** Breaks the reply off. Once the status is out, nothing else can tell the client that it is not whole. */
  cut(): void;
}

export function deliver(request: Answerable, responder: Responder): void {
  void responder.respondWith(request, (reply) => send(reply, request, responder));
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
