// Writes a streamed body no faster than the client takes it.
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

/** Ends `sink` after the last chunk. Stops the producer when the client has left, and fails where it does. */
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
  // A producer may be waiting for something that never comes, so stopping does not wait for it.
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
    // A producer that was stopped may well throw. That is no fault.
    if (!stopped) {
      stop();
      throw error;
    }
  } finally {
    left.removeEventListener("abort", stop);
    unwatch?.();
  }
  if (!left.aborted) sink.end();
  // Where a shutdown ended it, a producer that is waiting on the signal must hear of that too.
  if (stopped) abortController.abort();
}
