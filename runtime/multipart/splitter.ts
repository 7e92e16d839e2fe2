// Splits a body at its boundaries (RFC 2046, section 5.1.1), reading chunks only on demand.
import type { Readable } from "node:stream";
import { HttpError } from "../errors/rejection.js";
import { parsePartHeaders, type PartHeaders } from "./part-headers.js";

const MAX_HEADER_BYTES = 16 * 1024;

const TAB = 0x09;
const CR = 0x0d;
const SPACE = 0x20;
const CRLF = "\r\n";
const BLANK_LINE = "\r\n\r\n";

/** Its methods fail with an `HttpError`. Call one at a time. */
export class Splitter {
  readonly #source: AsyncIterator<Buffer, unknown>;
  readonly #boundary: string;
  /** A boundary with the line break and the dashes before it. */
  readonly #delimiter: Buffer;
  /** Received and not yet consumed. It starts with a line break, because the first boundary needs none. */
  #buffer: Buffer = Buffer.from(CRLF);
  /** Whether the buffer starts with the line break that ends a part's headers, which is not content. */
  #afterHeaders = false;
  #seen: "nothing" | "preamble" | "boundary" = "nothing";

  constructor(source: Readable, boundary: string) {
    this.#source = source[Symbol.asyncIterator]() as AsyncIterator<Buffer, unknown>;
    this.#boundary = boundary;
    this.#delimiter = Buffer.from(`${CRLF}--${boundary}`, "latin1");
  }

  /** Advances to the next part and returns its headers, or `undefined` after the last. An empty body has no parts. */
  async nextPart(): Promise<PartHeaders | undefined> {
    if (this.#seen === "nothing") {
      if (!(await this.#receive())) return undefined;
      this.#seen = "preamble";
    }
    while (await this.read());
    this.#seen = "boundary";
    this.#consume(this.#delimiter.length);
    if (!(await this.#startsWith("--"))) {
      await this.#skipPadding();
      return this.#readHeaders();
    }
    // Data after the closing boundary is ignored, but may still exceed a limit or fail to decompress.
    while (!(await this.#source.next()).done);
    return undefined;
  }

  /** The next bytes of the current part, or `undefined` once the part is complete. */
  async read(): Promise<Buffer | undefined> {
    for (;;) {
      const found = this.#buffer.indexOf(this.#delimiter);
      if (found === 0) return undefined;
      const end = found > 0 ? found : this.#startOfPartialDelimiter();
      if (end === 0) {
        await this.#receiveMore();
        continue;
      }
      const bytes = this.#consume(end).subarray(this.#afterHeaders ? CRLF.length : 0);
      this.#afterHeaders = false;
      if (bytes.length > 0) return bytes;
    }
  }

  async #startsWith(text: string): Promise<boolean> {
    while (this.#buffer.length < text.length) await this.#receiveMore();
    return this.#buffer.toString("latin1", 0, text.length) === text;
  }

  /** Consumes the spaces and tabs between a boundary and its line break. */
  async #skipPadding(): Promise<void> {
    for (;;) {
      const end = this.#buffer.findIndex((byte) => byte !== SPACE && byte !== TAB);
      this.#consume(end < 0 ? this.#buffer.length : end);
      if (end >= 0) break;
      await this.#receiveMore();
    }
    if (await this.#startsWith(CRLF)) return;
    throw new HttpError(
      400,
      `The multipart body has text other than spaces between the boundary "--${this.#boundary}" and its CRLF.`,
    );
  }

  /** Reads from the line break after a boundary to the blank line. */
  async #readHeaders(): Promise<PartHeaders> {
    let end = this.#buffer.indexOf(BLANK_LINE);
    while (end < 0 && this.#buffer.length < MAX_HEADER_BYTES + BLANK_LINE.length) {
      const searched = Math.max(0, this.#buffer.length - BLANK_LINE.length);
      if (!(await this.#receive()))
        throw this.#buffer.includes(this.#delimiter) ? noBlankLine() : this.#endedEarly();
      end = this.#buffer.indexOf(BLANK_LINE, searched);
    }
    const head = end < 0 ? this.#buffer : this.#buffer.subarray(0, end);
    if (head.includes(this.#delimiter)) throw noBlankLine();
    if (head.length > MAX_HEADER_BYTES) {
      throw new HttpError(
        413,
        `The headers of a part are larger than the limit of ${MAX_HEADER_BYTES} bytes.`,
      );
    }
    const lines = head.toString("latin1").split(CRLF).slice(1);
    // The second line break stays: in a part with no body, it is the start of the next delimiter.
    this.#consume(end + CRLF.length);
    this.#afterHeaders = true;
    return parsePartHeaders(lines);
  }

  /**
   * The index of a possible partial delimiter at the end of the buffer, or else the buffer's length. A delimiter
   * has only one CR.
   */
  #startOfPartialDelimiter(): number {
    const tail = this.#buffer.subarray(-this.#delimiter.length);
    const start = tail.lastIndexOf(CR);
    const size = start < 0 ? 0 : tail.length - start;
    const isPartial = tail.subarray(tail.length - size).equals(this.#delimiter.subarray(0, size));
    return this.#buffer.length - (isPartial ? size : 0);
  }

  #consume(size: number): Buffer {
    const bytes = this.#buffer.subarray(0, size);
    this.#buffer = this.#buffer.subarray(size);
    return bytes;
  }

  /** Adds a chunk to the buffer. `false` at the end of the body. */
  async #receive(): Promise<boolean> {
    const next = await this.#source.next();
    if (next.done) return false;
    this.#buffer = this.#buffer.length === 0 ? next.value : Buffer.concat([this.#buffer, next.value]);
    return true;
  }

  async #receiveMore(): Promise<void> {
    if (!(await this.#receive())) throw this.#endedEarly();
  }

  #endedEarly(): HttpError {
    const fault =
      this.#seen === "boundary"
        ? `is cut short: it ends before the closing boundary "--${this.#boundary}--"`
        : `has no part that starts with the boundary "--${this.#boundary}" from its Content-Type`;
    return new HttpError(400, `The multipart body ${fault}.`);
  }
}

function noBlankLine(): HttpError {
  return new HttpError(400, "The multipart body has a part with no blank line after its headers.");
}
