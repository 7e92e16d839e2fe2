// Two ways to read the body of a web `Request`: chunk by chunk, or with the runtime's own reader.
import type { BodyFlow, BodySink } from "../../request/body/body-flow.js";

/** With `Deno.serve`, using the signal costs as much as a small request, so only a body that takes this long does. */
const SIGNAL_DELAY_MS = 20;

export class WebBodyFlow implements BodyFlow {
  readonly #finished: Promise<void>;
  readonly #timer: NodeJS.Timeout | undefined;
  #isFinished = false;
  #isPaused = false;
  #wake: (() => void) | undefined;

  /** The signal of `request` aborts on a disconnect, which not every runtime reports through the stream. */
  constructor(
    body: ReadableStream<Uint8Array> | null,
    request: { readonly signal: AbortSignal; readonly isFromRuntime: boolean },
    sink: BodySink,
  ) {
    const reader = body?.getReader();
    const leave = (): void => {
      if (this.#isFinished) return;
      sink.cutShort();
      reader?.cancel(request.signal.reason).catch(() => {});
    };
    const watch = (): void =>
      request.signal.aborted ? leave() : request.signal.addEventListener("abort", leave);
    if (reader && request.isFromRuntime && "Deno" in globalThis)
      this.#timer = setTimeout(watch, SIGNAL_DELAY_MS);
    else if (reader) watch();
    this.#finished = this.#read(reader, sink);
  }

  async #read(reader: ReadableStreamDefaultReader<Uint8Array> | undefined, sink: BodySink): Promise<void> {
    try {
      for (let next = await reader?.read(); next?.done === false; next = await reader!.read()) {
        sink.data(toBuffer(next.value));
        if (this.#isPaused) await new Promise<void>((resolve) => (this.#wake = resolve));
      }
      sink.end();
    } catch (error) {
      sink.cutShort();
      // The stream is still open if the fault was a chunk that holds no bytes.
      reader?.cancel(error).catch(() => {});
    }
    this.#isFinished = true;
    clearTimeout(this.#timer);
  }

  pause(): void {
    this.#isPaused = true;
  }

  resume(): void {
    this.#isPaused = false;
    this.#wake?.();
  }

  discard(): void {
    this.resume();
  }

  finished(): Promise<void> {
    return this.#finished;
  }
}

/** A stream that a program made may give text. */
function toBuffer(chunk: Uint8Array | string): Buffer {
  return typeof chunk === "string"
    ? Buffer.from(chunk)
    : Buffer.from(chunk.buffer, chunk.byteOffset, chunk.byteLength);
}

/** Bun and Deno then create no stream and no signal, and often have the bytes already. */
export class WholeBodyFlow implements BodyFlow {
  readonly #finished: Promise<void>;

  constructor(native: Request, sink: BodySink) {
    this.#finished = native.arrayBuffer().then(
      (bytes) => {
        sink.data(Buffer.from(bytes));
        sink.end();
      },
      () => sink.cutShort(),
    );
  }

  pause(): void {}
  resume(): void {}
  discard(): void {}

  finished(): Promise<void> {
    return this.#finished;
  }
}
