// Corrects headers that were copied from a fetched response. fetch decodes a body but keeps its Content-Encoding
// and Content-Length, and once those are copied only the bytes can tell whether they still apply.
import { PassThrough, pipeline, Readable } from "node:stream";
import { claim, readChunks, type ChunkReader } from "./chunks.js";
import { decodableCodings, type Coding } from "./coding-check.js";
import { mergeHeaders, type HeaderList } from "../message/headers.js";
import { isStreamed, Reply, type Chunks } from "./reply.js";

/** These describe the connection that a fetched response came on, not the one that it leaves on. */
export const WITHOUT_HOP_BY_HOP = {
  connection: undefined,
  "keep-alive": undefined,
  "transfer-encoding": undefined,
};

export const WITHOUT_CODING = { "content-encoding": undefined, "content-length": undefined };

/** Marks a reply with no body whose length for HEAD is unknown, not 0. Framing never sends this header. */
const UNKNOWN_LENGTH = { "transfer-encoding": "chunked" };

/** How long the status and headers wait for the first bytes. */
const MAX_WAIT_MS = 1000;

/** A registered symbol, so that another copy of the package finds the method too. */
const FINAL_HEADERS = Symbol.for("weft-http.finalFields");

/** `reply`, made to agree with its body where its headers may be those of another response. */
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

/** The headers to send before `body`. Call it when they are about to go out. */
export function finalHeaders(body: Chunks, headers: HeaderList): HeaderList {
  return (body as Partial<CheckedBody>)[FINAL_HEADERS]?.(headers) ?? headers;
}

/** Passes a stream on, and looks at its first bytes to learn whether it is encoded. */
class CheckedBody extends PassThrough {
  /** As with a file's stream, a reply waits for the event "ready" while this is set. */
  pending = true;
  readonly #reader: ChunkReader;
  readonly #timer: NodeJS.Timeout;
  /** `undefined` until enough bytes have come. */
  #isEncoded: boolean | undefined;
  /** Whether Content-Encoding was sent before that. Decoded bytes must then be encoded again. */
  #isCodingSent = false;

  constructor(chunks: Chunks, codings: readonly Coding[]) {
    super();
    const opening = claim(chunks);
    this.#reader = readChunks(chunks);
    this.#timer = setTimeout(() => this.#ready(), MAX_WAIT_MS);
    // With no listener, a failure would end the process. Whoever reads still gets the error.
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
