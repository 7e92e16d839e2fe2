// A request to `Deno.serve`.
import { reject } from "../../errors/rejection.js";
import { plainAddress } from "../../formats/ip-address.js";
import { problem } from "../../reply/problem.js";
import type { Reply } from "../../reply/reply.js";
import type { RemoteAddress } from "../../request/request.js";
import type { Context } from "../context/context.js";
import { NativeRequest, type Answer } from "../native/native-request.js";
import type { HandlerInfo } from "./api.js";

const CLOSED = reject(503, "The server shut down before the answer was ready.");

/** What the requests of one server share. */
export interface DenoSite {
  readonly context: Context;
  readonly scheme: "http" | "https";
  /** The unfinished requests whose signal is in use. Deno does not abort them at the deadline of a shutdown. */
  readonly abortable: Set<DenoRequest>;
  isPastDeadline: boolean;
}

export class DenoRequest extends NativeRequest {
  readonly #site: DenoSite;
  readonly #info: HandlerInfo;
  #state: "open" | "abortable" | "ended" = "open";
  #peer: RemoteAddress | undefined;

  constructor(native: Request, site: DenoSite, info: HandlerInfo) {
    super(native, site.context);
    this.#site = site;
    this.#info = info;
  }

  /** Not read from the URL, where Deno keeps whichever scheme the client wrote in its target. */
  override get scheme(): "http" | "https" {
    return this.#site.scheme;
  }

  protected override get peer(): RemoteAddress | undefined {
    if (this.#peer) return this.#peer;
    try {
      const { hostname, port } = this.#info.remoteAddr;
      return (this.#peer = hostname === undefined ? undefined : { address: plainAddress(hostname), port });
    } catch {
      // The request has ended.
      return undefined;
    }
  }

  override get signal(): AbortSignal {
    if (this.#state === "open") {
      this.#state = "abortable";
      this.#site.abortable.add(this);
      if (this.#site.isPastDeadline) this.cancelled();
      // A handler may never answer a client that has left.
      else super.signal.addEventListener("abort", () => this.#end());
    }
    return super.signal;
  }

  override answerWith(reply: Reply): Answer {
    // The connection could not be closed at the deadline, so the client is still waiting.
    return super.answerWith(this.#site.isPastDeadline && reply.status === 499 ? problem(CLOSED) : reply);
  }

  override complete(): void {
    this.#end();
    super.complete();
  }

  override cancelled(): void {
    this.#end();
    super.cancelled();
  }

  override failed(error: unknown): void {
    this.#end();
    super.failed(error);
  }

  #end(): void {
    if (this.#state === "abortable") this.#site.abortable.delete(this);
    this.#state = "ended";
  }
}
