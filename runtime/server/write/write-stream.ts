// Writes a streamed body, with backpressure.
import { readChunks } from "../../reply/chunks.js";
import type { HeaderList } from "../../message/headers.js";
import type { Chunks } from "../../reply/reply.js";
import type { Shutdown } from "../context/shutdown.js";
import { lengthCheck } from "./length-check.js";

/** The part of a writable stream that `writeStream` uses. */
export interface Sink {
  write(chunk: string | Uint8Array): boolean;
  on(event: "drain", listener: () => void): void;
  end(): void;
}

/**
 * Ends `sink` after the last chunk. Stops the producer if the client disconnects, and rejects if the producer
 * fails.
 */
export async function writeStream(
  chunks: Chunks,
  headers: HeaderList,
  sink: Sink,
  abortController: AbortController,
  shutdown: Shutdown,
): Promise<void> {
  const left = abortController.signal;
  const reader = readChunks(chunks);
  const checkLength = lengthCheck(headers);
  let stopped = false;
  let wake = (): void => {};
  let interrupt = (): void => {};
  // A producer may be blocked forever, so stopping does not wait for it.
  const interrupted = new Promise<void>((resolve) => (interrupt = resolve));

  function stop(): void {
    if (stopped) return;
    stopped = true;
    reader.stop();
    interrupt();
  }

  async function copy(): Promise<void> {
    while (!stopped) {
      const chunk = await reader.next();
      checkLength?.(chunk);
      if (stopped || chunk === undefined) break;
      if (!sink.write(chunk)) await new Promise<void>((resolve) => (wake = resolve));
    }
  }

  sink.on("drain", () => wake());
  if (left.aborted) stop();
  left.addEventListener("abort", stop);
  const unwatch = chunks.endless ? shutdown.watch(stop) : undefined;
  try {
    await Promise.race([interrupted, copy()]);
  } catch (error) {
    // An error from a producer that was already stopped is expected, and is not reported.
    if (!stopped) {
      stop();
      throw error;
    }
  } finally {
    left.removeEventListener("abort", stop);
    unwatch?.();
  }
  if (!left.aborted) sink.end();
  // If a shutdown stopped the stream, abort the signal too, since the producer may be waiting on it.
  if (stopped) abortController.abort();
}
