// The body of one request: read once, decoded, checked against limits, and shared by all body filters.
import { Readable } from "node:stream";
import { ByteList } from "../../message/byte-list.js";
import { codingsOf, createDecoder } from "./content-coding.js";
import type { Limits } from "../limits.js";
import { BodyTimeout } from "./body-timeout.js";
import { HttpError, Rejection, reject } from "../../errors/rejection.js";
import type { Incoming } from "../request.js";

/** The limits that apply to the filter that reads the body. */
interface BodyLimits {
  readonly limits: Limits;
  readonly bodyLimit: number;
}

/** Compression makes random bytes slightly larger. Anything beyond this is padding that only costs time. */
function encodedAllowance(limit: number): number {
  return limit * 1.01 + 64 * 1024;
}

function tooLarge(limit: number): Rejection {
  return reject(413, `The body is larger than the limit of ${limit} bytes.`);
}

/** The rejection for a compressed body of `size` bytes as sent, if that is too large. */
function encodedRefusal(size: number, limit: number, { encodedBodySize }: Limits): Rejection | undefined {
  if (size > encodedBodySize) {
    return reject(413, `The compressed body is larger than the limit of ${encodedBodySize} bytes.`);
  }
  return size > encodedAllowance(limit) ? tooLarge(limit) : undefined;
}

function stalled({ bodyTimeout, minBodyRate }: Limits): Rejection {
  const slow = minBodyRate > 0 ? `, or came at less than ${minBodyRate} bytes a second,` : "";
  return reject(408, `The body stopped coming${slow} for longer than the limit of ${bodyTimeout} ms.`);
}

const CUT_SHORT = reject(400, "The connection closed before the body was complete.");
/** Fetch runtimes drop the body of a GET, and an adapter may pass on the headers without the body. */
const DROPPED = reject(400, "The header content-length announces a body, but the server passed none on.");
const RELEASED = reject(500, "The body cannot be read once the answer has been sent.");

function alreadyTaken(): Error {
  return new Error("The body was already read as a stream, by body.stream() or multipart(), and is gone.");
}

/** The body of `request`, created on first use. */
export function bodyOf(request: Incoming): RequestBody {
  const body = (request.body ??= new RequestBody(request));
  if (request.bodyReleased) body.release();
  return body;
}

export class RequestBody {
  /** Whether a stream has started to consume the bytes. They are then unavailable to other readers. */
  taken = false;
  readonly #request: Incoming;
  /** The bytes as sent, then the output of each decoder. Empty until the first read. */
  readonly #stages: Readable[] = [];
  #chunks = new ByteList();
  #size = 0;
  #ended = false;
  #failure: Rejection | undefined;
  /** The limit of the reader that is waiting. */
  #limit = 0;
  #wake: (() => void) | undefined;
  #timeout: BodyTimeout | undefined;

  constructor(request: Incoming) {
    this.#request = request;
  }

  /** Reads the whole body. One that exceeds the limit is left paused, for a later reader with a higher limit. */
  read(bodyLimits: BodyLimits): Buffer | Rejection | Promise<Buffer | Rejection> {
    if (this.taken) throw alreadyTaken();
    const known = this.#refusal(bodyLimits) ?? (this.#ended ? this.#chunks.whole() : undefined);
    if (known) return known;
    return new Promise((resolve) => {
      this.#pull(bodyLimits, () => {
        const result =
          this.#rejection(bodyLimits.bodyLimit) ?? (this.#ended ? this.#chunks.whole() : undefined);
        if (!result) return;
        this.#rest();
        resolve(result);
      });
    });
  }

  /**
   * Returns the body as a stream from its first byte, or a rejection if the headers already rule it out. Nothing is
   * consumed until the stream is read. The stream fails with an `HttpError`, such as 413 if it exceeds the limit.
   */
  stream(bodyLimits: BodyLimits): Readable | Rejection {
    const codings = codingsOf(this.#request.headerValue("content-encoding"));
    const refusal = codings instanceof Rejection ? codings : this.#refusal(bodyLimits);
    if (refusal) return refusal;

    let isTaker = false;
    const deliver = (): boolean => {
      const failure = this.#refusal(bodyLimits);
      if (!failure && !this.#ended && this.#chunks.isEmpty) return false;
      if (this.#wake) this.#rest();
      if (failure) stream.destroy(new HttpError(failure.status, failure.detail));
      else stream.push(this.#chunks.shift() ?? null);
      return true;
    };
    const stream = new Readable({
      read: () => {
        if (this.taken && !isTaker) return void stream.destroy(alreadyTaken());
        this.taken = isTaker = true;
        if (!deliver()) this.#pull(bodyLimits, deliver);
      },
    });
    // Without a listener, a client that disconnects would crash the process. The reader still gets the error.
    return stream.on("error", () => {});
  }

  /** Discards the rest of the body, so that the client can finish sending and read the reply. */
  release(): void {
    if (this.#ended) return;
    const [source, ...decoders] = this.#stages;
    this.#fail(RELEASED);
    this.#chunks = new ByteList();
    if (!source) return;
    source.unpipe();
    for (const decoder of decoders) decoder.destroy();
    source.resume();
  }

  /** The rejection for the bytes received so far, if any. */
  #rejection(limit: number): Rejection | undefined {
    return this.#size > limit ? tooLarge(limit) : this.#failure;
  }

  /** Like `#rejection`, but also checks the length that the headers declare. */
  #refusal({ bodyLimit: limit, limits }: BodyLimits): Rejection | undefined {
    const fault = this.#rejection(limit);
    if (fault || this.#ended) return fault;
    const declared = Number(this.#request.headerValue("content-length"));
    if (this.#request.headerValue("content-encoding") !== undefined)
      return encodedRefusal(declared, limit, limits);
    return declared > limit ? tooLarge(limit) : undefined;
  }

  /** Starts or resumes reading, and calls `wake` on every change until `#rest` is called. */
  #pull({ bodyLimit, limits }: BodyLimits, wake: () => void): void {
    this.#limit = bodyLimit;
    this.#wake = wake;
    this.#timeout ??= new BodyTimeout(this.#request, limits, () => this.#giveUp(limits));
    this.#timeout.wait();
    if (this.#stages.length === 0) this.#open(limits, this.#timeout);
    else this.#stages.at(-1)!.resume();
  }

  #rest(): void {
    this.#wake = undefined;
    this.#timeout!.rest();
    if (!this.#ended && !this.#failure) this.#stages.at(-1)!.pause();
  }

  #fail(failure: Rejection): void {
    this.#failure ??= failure;
    this.#wake?.();
  }

  #giveUp(limits: Limits): void {
    const request = this.#request;
    // In HTTP/1 no request can follow an incomplete body, however the handler deals with the failure.
    if (request.httpVersion?.startsWith("1")) request.closeAfterReply();
    this.#fail(stalled(limits));
  }

  #open(limits: Limits, timeout: BodyTimeout): void {
    const codings = codingsOf(this.#request.headerValue("content-encoding"));
    if (codings instanceof Rejection) return this.#fail(codings);

    const source = this.#request.openBody();
    this.#stages.push(source);
    if (source.destroyed) return this.#fail(CUT_SHORT);
    source.on("error", () => this.#fail(CUT_SHORT));
    source.on("close", () => source.readableEnded || this.#fail(CUT_SHORT));
    for (const coding of codings) this.#addDecoder(coding, limits, timeout);

    const decoded = this.#stages.at(-1)!;
    decoded.on("data", (chunk: Buffer) => {
      if (this.#failure) return;
      this.#chunks.push(chunk);
      this.#size += chunk.length;
      if (decoded === source) timeout.received += chunk.length;
      this.#wake?.();
    });
    decoded.on("end", () => {
      if (this.#failure) return;
      if (this.#size === 0 && decoded === source && Number(this.#request.headerValue("content-length")) > 0) {
        return this.#fail(DROPPED);
      }
      this.#ended = true;
      this.#wake?.();
    });
  }

  #addDecoder(coding: string, limits: Limits, timeout: BodyTimeout): void {
    const encoded = this.#stages.at(-1)!;
    const decoder = createDecoder(coding);
    const isAsSent = this.#stages.length === 1;
    let size = 0;
    decoder.on("error", (error) =>
      this.#fail(reject(400, `The body is not valid ${coding}: ${error.message}.`)),
    );
    encoded.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (isAsSent) timeout.received += chunk.length;
      const refusal = encodedRefusal(size, this.#limit, limits);
      if (refusal) this.#fail(refusal);
    });
    this.#stages.push(encoded.pipe(decoder));
  }
}
