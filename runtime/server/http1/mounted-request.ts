// A request that has already passed through an outer server, such as Express.
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { Readable } from "node:stream";
import type { Context } from "../context/context.js";
import type { GroupedHeaders } from "./headers.js";
import { hasHttpParser } from "../connection/node-internals.js";
import { NodeRequest } from "./node-request.js";

const FRAMING_HEADER = /^(?:content-length|transfer-encoding)$/i;

export class MountedRequest extends NodeRequest {
  /** Set where no path matched. */
  unmatched = false;
  readonly #socket: Socket;

  constructor(req: IncomingMessage, res: ServerResponse, context: Context) {
    super(req, res, context);
    // Middleware that breaks out of a loop over the body leaves the request without its socket.
    this.#socket = req.socket ?? res.socket;
  }

  protected override get socket(): Socket {
    return this.#socket;
  }

  /** Express passes a request for `/app` to the handler mounted there as one for `/`. This then returns `/app`. */
  override get bareMountPath(): string | undefined {
    const { baseUrl, originalUrl } = this.native as { baseUrl?: string; originalUrl?: string };
    return baseUrl && this.path === "/" && originalUrl?.split("?", 1)[0] === baseUrl ? baseUrl : undefined;
  }

  override get upgrade(): undefined {
    return undefined;
  }

  /**
   * Body filters treat an HTTP/1 request with no framing header as empty, so report "chunked" if it may have a
   * body.
   */
  override headerValue(name: string): string | undefined {
    const value = super.headerValue(name);
    return value === undefined && name === "transfer-encoding" && this.#mayHaveUndeclaredBody()
      ? "chunked"
      : value;
  }

  /** An adapter need not declare a body, and middleware may have removed the header that did. */
  #mayHaveUndeclaredBody(): boolean {
    if (super.headerValue("content-length") !== undefined) return false;
    if (!hasHttpParser(this.#socket)) return true;
    return this.native.rawHeaders.some((text, i) => i % 2 === 0 && FRAMING_HEADER.test(text));
  }

  /** Only `openBody` checks what earlier middleware did to the stream. */
  override get mayHaveArrived(): boolean {
    return false;
  }

  override openBody(): Readable {
    const req = this.native;
    if (req.readableDidRead || req.readableEncoding) {
      throw new Error(
        "The request's body was already read by earlier middleware, such as express.json(). " +
          "Mount the service before that middleware, or keep the middleware to its own routes.",
      );
    }
    return req.readableEnded ? Readable.from([]) : req.resume();
  }

  /** Middleware that wraps `write` and `end` may expect a whole body in one call. */
  protected override endWithText(text: string, encoding: BufferEncoding): void {
    this.res.end(text, encoding);
  }

  /** Middleware and adapters read the headers back, and see only those that were set with `setHeader`. */
  protected override writeHead(status: number, headers: GroupedHeaders): void {
    for (let i = 0; i < headers.length; i += 2) this.res.setHeader(headers[i] as string, headers[i + 1]!);
    this.res.writeHead(status);
  }
}
