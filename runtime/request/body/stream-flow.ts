// Delivers a body from a Node stream, through the decoders of its content codings.
import type { Readable } from "node:stream";
import { reject } from "../../errors/rejection.js";
import type { BodyFlow, BodySink } from "./body-flow.js";
import { createDecoder } from "./content-coding.js";

export interface DecodingSink extends BodySink {
  /** A decoder's input has grown to `total` bytes. `sent` of them have just come from the client. */
  encoded(total: number, sent: number): void;
}

export class StreamFlow implements BodyFlow {
  readonly #source: Readable;
  #decoders: Readable[] | undefined;
  #decoded: Readable;

  constructor(source: Readable, codings: readonly string[], sink: DecodingSink) {
    this.#source = this.#decoded = source;
    if (source.destroyed) {
      sink.cutShort();
      return;
    }
    source.on("error", () => sink.cutShort());
    source.on("close", () => source.readableEnded || sink.cutShort());
    for (const coding of codings) this.#addDecoder(coding, sink);
    this.#decoded.on("data", (chunk: Buffer) => sink.data(chunk));
    this.#decoded.on("end", () => sink.end());
  }

  #addDecoder(coding: string, sink: DecodingSink): void {
    const encoded = this.#decoded;
    const decoder = createDecoder(coding);
    let total = 0;
    decoder.on("error", (error) =>
      sink.fail(reject(400, `The body is not valid ${coding}: ${error.message}.`)),
    );
    encoded.on("data", ({ length }: Buffer) =>
      sink.encoded((total += length), encoded === this.#source ? length : 0),
    );
    (this.#decoders ??= []).push((this.#decoded = encoded.pipe(decoder)));
  }

  pause(): void {
    this.#decoded.pause();
  }

  resume(): void {
    this.#decoded.resume();
  }

  discard(): void {
    this.#source.unpipe();
    for (const decoder of this.#decoders ?? []) decoder.destroy();
    this.#source.resume();
  }
}
