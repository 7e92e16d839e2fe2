// A request to the runtime's own server. Unlike one to a fetch handler, it takes part in the server's shutdown.
import { reject } from "../../errors/rejection.js";
import { finalHeaders } from "../../reply/proxied.js";
import { isStreamed, Reply } from "../../reply/reply.js";
import type { RemoteAddress } from "../../request/request.js";
import type { Upgrade } from "../../request/upgrade.js";
import { FetchRequest } from "../fetch/fetch-request.js";
import { respondTo, responseFor } from "../fetch/respond.js";
import { servedChunks, type StreamOwner } from "./served-chunks.js";

/** There is no `Response` once the connection has been upgraded. */
export type Answer = Response | undefined | Promise<Response | undefined>;

export abstract class NativeRequest extends FetchRequest implements StreamOwner {
  #remote: RemoteAddress | undefined;

  override get remote(): RemoteAddress | undefined {
    try {
      return (this.#remote ??= super.remote);
    } catch {
      // Deno throws once the request has ended.
      return undefined;
    }
  }

  override get upgrade(): Upgrade | "unfit" {
    return "unfit";
  }

  override get isDirect(): boolean {
    return true;
  }

  /**
   * Reads the address and a header, which makes the runtime copy all headers. It drops what is unread once the
   * reply is sent, and Bun drops the address as soon as the client leaves.
   */
  keepDetails(): this {
    void this.remote;
    this.header("user-agent");
    return this;
  }

  answer(): Answer {
    return this.context.responder.respondWith(this, answerWith) as Answer;
  }

  answerWith(reply: Reply): Answer {
    const { status, fields, body } = reply;
    if (status === 101) return this.#refuseSwitch();
    const { shutdown } = this.context;
    const isStream = isStreamed(body);
    // `onError` may read the request later.
    if (isStream || status >= 500) this.keepDetails();
    const sent = isStream
      ? new Reply(status, finalHeaders(body, fields), servedChunks(body, this, shutdown))
      : reply;
    // After a 408 the rest of the body may never come, so no other request can follow.
    const isLast = shutdown.started || status === 408;
    return responseFor(isLast ? sent.withHeader("connection", "close") : sent, this);
  }

  #refuseSwitch(): Answer {
    const { responder } = this.context;
    responder.report(new Error("A 101 reply must come from accept() on this request's own handshake."), this);
    // These have already seen the 101.
    this.lastObservers = undefined;
    return respondTo(this, responder, reject(500));
  }
}

/** One function for all requests, which saves a closure for each. */
function answerWith(reply: Reply, request: NativeRequest): Answer {
  return request.answerWith(reply);
}
