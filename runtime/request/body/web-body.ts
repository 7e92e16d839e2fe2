// The body of a request as a web stream.
import type { Readable } from "node:stream";
import { HttpError, isHttpError, Rejection } from "../../errors/rejection.js";

export class WebBody {
  /** Set once the stream has failed through the client's fault, such as a body above the limit. */
  failure: HttpError | undefined;
  readonly stream: ReadableStream<Uint8Array>;
  #source: Readable | undefined;
  #chunks: AsyncIterator<Buffer, undefined> | undefined;

  /** `open` is called on the first read. Until then the body stays available to other filters. */
  constructor(private readonly open: () => Readable | Rejection) {
    this.stream = new ReadableStream<Uint8Array>(
      { pull: (controller) => this.#pull(controller), cancel: () => void this.#source?.destroy() },
      // With the default of 1, the stream would start to read by itself.
      { highWaterMark: 0 },
    );
  }

  async #pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    try {
      const { value } = await (this.#chunks ??= this.#start()).next();
      // A copy, because a Buffer may share its memory with other requests, and readers may transfer it.
      if (value) controller.enqueue(new Uint8Array(value));
      else controller.close();
    } catch (error) {
      if (isHttpError(error)) this.failure = error;
      throw error;
    }
  }

  #start(): AsyncIterator<Buffer, undefined> {
    const source = this.open();
    if (source instanceof Rejection) throw new HttpError(source.status, source.detail);
    return (this.#source = source)[Symbol.asyncIterator]() as AsyncIterator<Buffer, undefined>;
  }
}
