// Corrects headers copied from a fetched response. fetch decodes the body but keeps Content-Encoding and
// Content-Length, so after copying, only the body's bytes show whether those headers still apply.
import { PassThrough, pipeline, Readable } from "node:stream";
import { claim, readChunks, type ChunkReader } from "./chunks.js";
import { decodableCodings, type Coding } from "./coding-check.js";
import { mergeHeaders, type HeaderList } from "../message/headers.js";
import { isStreamed, Reply, type Chunks } from "./reply.js";

/** Removes hop-by-hop headers, which describe the upstream connection rather than the client's. */
export const WITHOUT_HOP_BY_HOP = {
  connection: undefined,
  "keep-alive": undefined,
  "transfer-encoding": undefined,
};

export const WITHOUT_CODING = { "content-encoding": undefined, "content-length": undefined };

/**
 * Marks a bodiless reply whose length for HEAD is unknown rather than 0. This header itself is never sent.
 */
const UNKNOWN_LENGTH = { "transfer-encoding": "chunked" };

/** How long to delay the status and headers while waiting for the first bytes. */
const MAX_WAIT_MS = 1000;

/** A registered symbol, so that another copy of the package finds the method too. */
const FINAL_HEADERS = Symbol.for("weft-http.finalFields");

/** Makes the headers of `reply`, which may be copied from another response, consistent with its body. */
export function proxied(reply: Reply): Reply {
  const { status, fields: headers, body } = reply;
  if (body === undefined || (!isStreamed(body) && body.length === 0)) {
    const empty = new Reply(status, headers, undefined);
    return reply.header("content-length") === undefined ? empty.withHeaders(UNKNOWN_LENGTH) : empty;
  }
  const codings = decodableCodings(reply.header("content-encoding"));
  if (!codings) return reply;
  if (isStreamed(body)) return new Reply(status, headers, new CheckedBody(body, codings));
  const isEncoded =
    typeof body !== "string" &&
    codings.at(-1)!.matches(Buffer.from(body.buffer, body.byteOffset, body.length), true);
  return isEncoded ? reply : reply.withHeaders(WITHOUT_CODING);
}

/** The headers to send with `body`. Call it just before writing them. */
export function finalHeaders(body: Chunks, headers: HeaderList): HeaderList {
  return (body as Partial<CheckedBody>)[FINAL_HEADERS]?.(headers) ?? headers;
}

/** Forwards a stream, and inspects its first bytes to detect whether it is encoded. */
class CheckedBody extends PassThrough {
  /** As with `fs.ReadStream`, the reply waits for the "ready" event while this is true. */
  pending = true;
  readonly #reader: ChunkReader;
  readonly #timer: NodeJS.Timeout;
  /** `undefined` until enough bytes have arrived. */
  #isEncoded: boolean | undefined;
  /**
   * Whether Content-Encoding was sent before detection finished. If so, a decoded body must be re-encoded.
   */
  #isCodingSent = false;

  constructor(chunks: Chunks, codings: readonly Coding[]) {
    super();
    const opening = claim(chunks);
    this.#reader = readChunks(chunks);
    this.#timer = setTimeout(() => this.#ready(), MAX_WAIT_MS);
    // An unhandled "error" event would crash the process. The reader still receives the error.
    this.on("error", () => {});
    this.#relay(opening, codings).catch((error: unknown) => this.destroy(error as Error));
  }

  [FINAL_HEADERS](headers: HeaderList): HeaderList {
    if (this.#isEncoded !== undefined)
      return this.#isEncoded ? headers : mergeHeaders(headers, WITHOUT_CODING);
    this.#isCodingSent = headers.some((name, index) => index % 2 === 0 && name === "content-encoding");
    return mergeHeaders(headers, { "content-length": undefined });
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    clearTimeout(this.#timer);
    if (!this.writableEnded) this.#reader.stop();
    done(error);
  }

  #ready(): void {
    clearTimeout(this.#timer);
    this.pending = false;
    this.emit("ready");
  }

  async #relay(opening: Promise<void> | undefined, codings: readonly Coding[]): Promise<void> {
    await opening;
    const reader = this.#reader;
    const outermost = codings.at(-1)!;
    let start = Buffer.alloc(0);
    let isWhole = false;
    while (!isWhole && start.length < outermost.needs) {
      const chunk = await reader.next();
      if (chunk === undefined) isWhole = true;
      else start = Buffer.concat([start, typeof chunk === "string" ? Buffer.from(chunk) : chunk]);
    }
    if (this.destroyed) return;
    this.#isEncoded = start.length > 0 && outermost.matches(start, isWhole);

    async function* all(): AsyncGenerator<string | Uint8Array> {
      yield start;
      if (isWhole) return;
      for (let chunk = await reader.next(); chunk !== undefined; chunk = await reader.next()) yield chunk;
    }
    const missing = this.#isCodingSent && !this.#isEncoded ? codings : [];
    const stages = [
      Readable.from(all(), { objectMode: false }),
      ...missing.map((each) => each.createEncoder()),
    ];
    // A failure of any stage destroys this stream with the error.
    pipeline([...stages, this], () => {});
    this.#ready();
  }
}
