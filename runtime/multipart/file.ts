import { Readable } from "node:stream";
import type { Content } from "./content.js";
import type { PartInfo } from "./part-info.js";

/**
 * A file in a multipart body. Read it once, with one of its methods, before going on to the next part, or leave
 * it to be skipped. Reading fails with an `HttpError`: 413 above a limit, and 400 where the body is cut short.
 *
 * A stream that is still being read when the loop moves on fails with a `TypeError`. Leaving the loop keeps the
 * current file readable until the response is sent.
 */
export interface FilePart {
  readonly kind: "file";
  /** The name of the form's field. */
  readonly name: string;
  /** The client's name for the file, without directories. Empty where it gave none. Do not trust it as a path. */
  readonly filename: string;
  /** The media type that the client declared, in lower case and without parameters, such as `image/png`. */
  readonly mediaType: string;
  /**
   * The content as a stream, with backpressure on the client.
   *
   * @example await pipeline(part.stream(), createWriteStream(path))
   */
  stream(): Readable;
  /** The whole content, in memory. */
  bytes(): Promise<Buffer>;
  /** The whole content in the part's charset, UTF-8 by default. Fails with 400 where the bytes are not valid. */
  text(): Promise<string>;
}

export interface OpenFile {
  readonly part: FilePart;
  /** Discards the unread content, to reach the next part. */
  readonly close: () => Promise<void>;
}

export function openFile({ name, filename = "", mediaType, charset }: PartInfo, content: Content): OpenFile {
  let fate: "already read" | "skipped" | undefined;
  let stream: Readable | undefined;
  let buffering: Promise<unknown> | undefined;

  function claim(): void {
    if (fate) throw new TypeError(`The file in "${name}" was ${fate}. Read it once, before the next part.`);
    fate = "already read";
  }

  function buffer<T>(read: () => Promise<T>): Promise<T> {
    claim();
    const whole = read();
    // Avoid an unhandled rejection: the handler may await this after its loop, which a body error ends first.
    buffering = whole.catch(() => {});
    return whole;
  }

  async function close(): Promise<void> {
    fate ??= "skipped";
    if (stream && !stream.destroyed && !stream.readableEnded) {
      const error = new TypeError(
        `The next part was asked for while the file in "${name}" was being read. Await the reading first.`,
      );
      // `pipe` does not forward errors, so its destination would silently keep a partial file.
      const isPiped = stream.listenerCount("data") > 0;
      stream.destroy(error);
      if (isPiped) throw error;
    }
    await buffering;
    await content.skip();
  }

  const part: FilePart = {
    kind: "file",
    name,
    filename,
    mediaType,
    stream() {
      claim();
      return (stream = streamOf(content));
    },
    bytes: () => buffer(() => content.bytes()),
    text: () => buffer(async () => (await content.text(charset)).replace(/^\uFEFF/, "")),
  };
  return { part, close };
}

function streamOf(content: Content): Readable {
  const stream = new Readable({
    read() {
      content.read().then(
        (bytes) => stream.push(bytes ?? null),
        (error: Error) => stream.destroy(error),
      );
    },
  });
  // With no listener, a bad upload would crash the process. Readers still receive the error.
  return stream.on("error", () => {});
}
