// Reads the content of one part and enforces its size limit.
import { ByteList } from "../message/byte-list.js";
import { HttpError, Rejection } from "../errors/rejection.js";
import { charsetNamed } from "../formats/charset.js";
import type { Splitter } from "./splitter.js";

/** Methods fail with an `HttpError`. After one failure, every later call fails too. */
export class Content {
  readonly #splitter: Splitter;
  /** Names the part in errors, as in `The field "title"`. */
  readonly #subject: string;
  readonly #limit: number;
  #size = 0;
  #ended = false;
  #last: Promise<Buffer | undefined> = Promise.resolve(undefined);

  constructor(splitter: Splitter, subject: string, limit: number) {
    this.#splitter = splitter;
    this.#subject = subject;
    this.#limit = limit;
  }

  /** The next bytes, or `undefined` at the end. Reads are queued, since a destroyed stream may leave one pending. */
  read(): Promise<Buffer | undefined> {
    return (this.#last = this.#last.then(() => (this.#ended ? undefined : this.#take())));
  }

  async #take(): Promise<Buffer | undefined> {
    const bytes = await this.#splitter.read();
    this.#ended = !bytes;
    this.#size += bytes?.length ?? 0;
    if (this.#size <= this.#limit) return bytes;
    throw new HttpError(413, `${this.#subject} is larger than the limit of ${this.#limit} bytes.`);
  }

  async skip(): Promise<void> {
    while (await this.read());
  }

  async bytes(): Promise<Buffer> {
    const chunks = new ByteList();
    for (let chunk = await this.read(); chunk; chunk = await this.read()) chunks.push(chunk);
    return chunks.whole();
  }

  async text(label: string | undefined): Promise<string> {
    const charset = charsetNamed(label);
    if (charset instanceof Rejection) throw new HttpError(charset.status, charset.detail);
    const text = charset.decode(await this.bytes());
    if (text !== undefined) return text;
    throw new HttpError(
      400,
      `${this.#subject} has bytes that are not valid ${charset.name}. ` +
        `Send UTF-8, or name the charset in the part's Content-Type.`,
    );
  }
}
