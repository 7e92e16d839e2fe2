// A request to `Deno.serve`.
import { reject } from "../../errors/rejection.js";
import { plainAddress } from "../../formats/ip-address.js";
import { problem } from "../../reply/problem.js";
import { isStreamed, type Reply } from "../../reply/reply.js";
import { hostsInTarget, type RemoteAddress } from "../../request/request.js";
import type { Context } from "../context/context.js";
import { toResponse } from "../fetch/web-response.js";
import { NativeRequest, type Answer } from "../native/native-request.js";
import type { HandlerInfo } from "./api.js";

const CLOSED = reject(503, "The server shut down before the answer was ready.");

/** What the requests of one server share. */
export interface DenoSite {
  readonly context: Context;
  readonly scheme: "http" | "https";
  /** The requests with a pending or streamed reply. Deno cannot abort them once a graceful shutdown has begun. */
  readonly unfinished: Set<DenoRequest>;
  /** Set while a shutdown waits for uploads. It is called whenever a request leaves `unfinished`. */
  onFinished: (() => void) | undefined;
}

/** For a request that no filter is to see. */
export function closedResponse(method: string): Response {
  return toResponse(problem(CLOSED).withHeader("connection", "close"), method);
}

export class DenoRequest extends NativeRequest {
  readonly #site: DenoSite;
  readonly #info: HandlerInfo;
  #isListed = false;
  /** Answers in place of a handler that is still running. */
  #preempt: ((response: Response) => void) | undefined;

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
    const { hostname, port } = this.#info.remoteAddr;
    return hostname === undefined ? undefined : { address: plainAddress(hostname), port };
  }

  /** The URL has the host of an absolute target or of `:authority`, which Deno does not compare with `Host`. */
  override hosts(): string[] {
    const host = this.headerValue("host");
    // For an empty `Host`, Deno puts its own address in the URL.
    return host ? [host, ...hostsInTarget(this.native.url)] : [];
  }

  override header(name: string): string | undefined {
    try {
      return super.header(name);
    } catch {
      // The request has ended.
      return undefined;
    }
  }

  override answer(): Answer {
    const answer = super.answer();
    if (!(answer instanceof Promise)) return answer;
    this.#list();
    return new Promise((resolve, reject) => {
      this.#preempt = resolve;
      answer.then(resolve, reject);
    });
  }

  override answerWith(reply: Reply): Answer {
    if (isStreamed(reply.body)) this.#list();
    return super.answerWith(reply);
  }

  /** Aborts the signal, which breaks a streamed reply. A client that has no reply yet gets a 503. */
  cut(): void {
    this.cancelled();
    this.#preempt?.(closedResponse(this.method));
  }

  override complete(): void {
    this.#unlist();
    super.complete();
  }

  override cancelled(): void {
    this.#unlist();
    super.cancelled();
  }

  override failed(error: unknown): void {
    this.#unlist();
    super.failed(error);
  }

  #list(): void {
    this.#isListed = true;
    this.#site.unfinished.add(this);
  }

  #unlist(): void {
    if (this.#isListed && this.#site.unfinished.delete(this)) this.#site.onFinished?.();
  }
}
