// The body of one request: read once, decoded, checked against limits, and shared by all body filters.
import { Readable } from "node:stream";
import { whenReady } from "../../async/thenable.js";
import { ByteList } from "../../message/byte-list.js";
import type { BodyFlow } from "./body-flow.js";
import { codingsOf } from "./content-coding.js";
import { StreamFlow, type DecodingSink } from "./stream-flow.js";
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

const RESOLVED = /* @__PURE__ */ Promise.resolve();

function alreadyTaken(): Error {
  return new Error("The body was already read as a stream, by body.stream() or multipart(), and is gone.");
}

/** The body of `request`, created on first use. */
export function bodyOf(request: Incoming): RequestBody {
  const body = (request.body ??= new RequestBody(request));
  if (request.bodyReleased) body.release();
  return body;
}

export class RequestBody implements DecodingSink {
  /** Whether a stream has started to consume the bytes. They are then unavailable to other readers. */
  taken = false;
  readonly #request: Incoming;
  /** `Content-Length`, or NaN. Each header is read once, since that is a native call on Bun and Deno. */
  readonly #declaredLength: number;
  readonly #encoding: string | undefined;
  #isEncoded = false;
  /** Whether a reader has looked for a body that arrived with its head. */
  #hasLooked = false;
  #flow: BodyFlow | undefined;
  #chunks = new ByteList();
  #size = 0;
  #ended = false;
  #failure: Rejection | undefined;
  /** The limits of the latest reader. */
  #limits: BodyLimits | undefined;
  #wake: (() => void) | undefined;
  #timeout: BodyTimeout | undefined;

  constructor(request: Incoming) {
    this.#request = request;
    this.#declaredLength = Number(request.headerValue("content-length"));
    this.#encoding = request.headerValue("content-encoding");
  }

  /** Reads the whole body. One that exceeds the limit is left paused, for a later reader with a higher limit. */
  read(bodyLimits: BodyLimits): Buffer | Rejection | Promise<Buffer | Rejection> {
    return this.readThen(bodyLimits, (result) => result);
  }

  /** Passes the result of `read` to `next`. A body that has already arrived then costs one promise in all. */
  readThen<R>(bodyLimits: BodyLimits, next: (result: Buffer | Rejection) => R): R | Promise<Awaited<R>> {
    if (this.taken) throw alreadyTaken();
    const known = this.#refusal(bodyLimits) ?? (this.#ended ? this.#chunks.whole() : undefined);
    if (known) return next(known);
    if (this.#hasLooked || this.#flow || !this.#request.mayHaveArrived)
      return whenReady(this.#await(bodyLimits), next);
    this.#hasLooked = true;
    return whenReady(RESOLVED, () => {
      this.#takeArrived();
      return this.readThen(bodyLimits, next);
    });
  }

  /** This needs no listeners and no timeout. */
  #takeArrived(): void {
    if (this.#flow || this.#failure || this.#encoding !== undefined || !(this.#declaredLength > 0)) return;
    const bytes = this.#request.takeArrived!(this.#declaredLength);
    if (!bytes) return;
    this.#chunks.push(bytes);
    this.#size = bytes.length;
    this.#ended = true;
  }

  #await(bodyLimits: BodyLimits): Promise<Buffer | Rejection> {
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
    const codings = codingsOf(this.#encoding);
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
    this.fail(RELEASED);
    this.#chunks = new ByteList();
    this.#flow?.discard();
  }

  data(chunk: Buffer): void {
    // A Node stream stops asking for more when it is given two empty chunks in a row.
    if (this.#failure || chunk.length === 0) return;
    this.#chunks.push(chunk);
    this.#size += chunk.length;
    if (!this.#isEncoded) this.#timeout!.received += chunk.length;
    this.#wake?.();
  }

  end(): void {
    if (this.#failure) return;
    if (this.#size === 0 && !this.#isEncoded && this.#declaredLength > 0) return this.fail(DROPPED);
    this.#ended = true;
    this.#wake?.();
  }

  cutShort(): void {
    this.fail(CUT_SHORT);
  }

  allowWhole(): boolean {
    // `#refusal` has compared the declared length with the size limit. A stream must get each chunk as it comes.
    return !this.taken && this.#declaredLength > 0 && this.#timeout!.extendFor(this.#declaredLength);
  }

  encoded(total: number, sent: number): void {
    const { bodyLimit, limits } = this.#limits!;
    this.#timeout!.received += sent;
    const refusal = encodedRefusal(total, bodyLimit, limits);
    if (refusal) this.fail(refusal);
  }

  fail(failure: Rejection): void {
    this.#failure ??= failure;
    this.#wake?.();
  }

  /** The rejection for the bytes received so far, if any. */
  #rejection(limit: number): Rejection | undefined {
    return this.#size > limit ? tooLarge(limit) : this.#failure;
  }

  /** Like `#rejection`, but also checks the length that the headers declare. */
  #refusal({ bodyLimit: limit, limits }: BodyLimits): Rejection | undefined {
    const fault = this.#rejection(limit);
    if (fault || this.#ended) return fault;
    if (this.#encoding !== undefined) return encodedRefusal(this.#declaredLength, limit, limits);
    return this.#declaredLength > limit ? tooLarge(limit) : undefined;
  }

  /** Starts or resumes reading, and calls `wake` on every change until `#rest` is called. */
  #pull(bodyLimits: BodyLimits, wake: () => void): void {
    this.#limits = bodyLimits;
    this.#wake = wake;
    this.#timeout ??= new BodyTimeout(this.#request, bodyLimits.limits, this);
    this.#timeout.wait();
    if (this.#flow) this.#flow.resume();
    else this.#open();
  }

  #rest(): void {
    this.#wake = undefined;
    this.#timeout!.rest();
    if (!this.#ended && !this.#failure) this.#flow!.pause();
  }

  stall(): void {
    const request = this.#request;
    // In HTTP/1 no request can follow an incomplete body, however the handler deals with the failure.
    if (request.httpVersion?.startsWith("1")) request.closeAfterReply();
    this.fail(stalled(this.#limits!.limits));
  }

  #open(): void {
    const request = this.#request;
    const codings = codingsOf(this.#encoding);
    if (codings instanceof Rejection) return this.fail(codings);
    this.#isEncoded = codings.length > 0;
    this.#flow =
      request.flowBody && !this.#isEncoded
        ? request.flowBody(this)
        : new StreamFlow(request.openBody(), codings, this);
  }
}
