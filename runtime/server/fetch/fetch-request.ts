// A web `Request`, as filters see it.
import { finished, Readable } from "node:stream";
import { isToken } from "../../message/headers.js";
import { hostsInTarget, Incoming, type RemoteAddress } from "../../request/request.js";
import type { Context } from "../context/context.js";
import type { BodyWatcher } from "./web-response.js";

/** How long an error reply waits for the rest of an upload. */
const LINGER_MS = 1000;

export class FetchRequest extends Incoming implements BodyWatcher {
  readonly httpVersion = undefined;
  #controller: AbortController | undefined;
  #complete = false;
  #source: Readable | undefined;

  constructor(
    readonly native: Request,
    protected readonly context: Context,
  ) {
    super(native.method, targetOf(native));
  }

  get remote(): RemoteAddress | undefined {
    return this.context.findClient(this.peer, this);
  }

  /** The other end of the connection, which a `Request` does not tell. */
  protected get peer(): RemoteAddress | undefined {
    return undefined;
  }

  get scheme(): "http" | "https" {
    return this.native.url.startsWith("https:") ? "https" : "http";
  }

  get signal(): AbortSignal {
    return this.#leaving.signal;
  }

  get left(): AbortSignal {
    return this.signal;
  }

  /** Runtimes report a disconnect in two ways: by aborting the request's signal, or by cancelling the response body. */
  get #leaving(): AbortController {
    if (this.#controller) return this.#controller;
    const controller = new AbortController();
    const { signal } = this.native;
    const leave = (): void => {
      // Deno also aborts its signal after a reply that was sent completely.
      if (!this.#complete) controller.abort();
    };
    if (signal.aborted) leave();
    else signal.addEventListener("abort", leave);
    return (this.#controller = controller);
  }

  headerValue(name: string): string | undefined {
    // `Headers` throws for an invalid name. The other transports return `undefined`.
    if (!isToken(name)) return undefined;
    const { headers, url } = this.native;
    return headers.get(name) ?? (name === "host" ? hostsInTarget(url)[0] : undefined);
  }

  headerRecord(): Record<string, string> {
    return Object.fromEntries(
      ["host", ...this.native.headers.keys()].map((name) => [name, this.headerValue(name) ?? ""]),
    );
  }

  /** The outer server built the URL, so it cannot disagree with the client's `Host`. */
  hosts(): string[] {
    return [this.headerValue("host") ?? ""];
  }

  openBody(): Readable {
    const { body, bodyUsed } = this.native;
    if (bodyUsed || body?.locked) {
      throw new Error(
        "The Request's body was already read. Pass the service an unread one, as clone() gives.",
      );
    }
    // An already aborted signal fails the stream before its reader has added an error listener.
    if (!body) return Readable.from([]);
    return (this.#source = Readable.fromWeb(body, { signal: this.signal }).on("error", () => {}));
  }

  /**
   * Drains the rest of a rejected upload, if the client sent `Connection: close`. Bun closes the connection as soon
   * as it has the reply. With unread bytes that causes a reset, and the client may lose the reply.
   */
  linger(): Promise<void> | undefined {
    if (this.headerValue("connection")?.toLowerCase() !== "close") return undefined;
    const { body, bodyUsed } = this.native;
    // Reading would send "100 Continue" to a client that is still holding its body back.
    if (!this.#source && (!body || bodyUsed || body.locked || this.headerValue("expect"))) return undefined;
    this.releaseBody();
    const source = this.#source ?? this.openBody();
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, LINGER_MS);
      finished(source.resume(), () => resolve(clearTimeout(timer)));
    });
  }

  complete(): void {
    this.#complete = true;
    this.releaseBody();
  }

  cancelled(): void {
    this.#leaving.abort();
    this.releaseBody();
  }

  failed(error: unknown): void {
    this.context.responder.report(error, this);
    this.releaseBody();
  }
}

/**
 * Deno joins `Host` and the target without validation, so `Host: a/admin?` could select a path that no proxy
 * checked.
 */
function targetOf({ url, headers }: Request): string {
  const host = headers.get("host") ?? "";
  const start = url.indexOf("://") + 3;
  const joined = /[/?#]/.test(host) && url.startsWith(`${host}/`, start) && !url.startsWith("/");
  return (joined ? url.slice(start + host.length) : url).split("#", 1)[0]!;
}
