// A reply as a web `Response`.
import { readChunks, type ChunkReader } from "../../reply/chunks.js";
import { headerPairs, headerValue } from "../../message/headers.js";
import { forbidsBody, isStreamed, type Reply } from "../../reply/reply.js";
import { frame } from "../write/framing.js";
import { lengthCheck, type LengthCheck } from "../write/length-check.js";

/** Follows a reply's body on its way out. Exactly one of its methods is called, once the body is over. */
export interface BodyWatcher {
  /** Aborts when the client leaves. */
  readonly left: AbortSignal;
  complete(): void;
  cancelled(): void;
  failed(error: unknown): void;
}

export function toResponse(reply: Reply, method: string, watcher?: BodyWatcher): Response {
  const { headers, body } = frame(reply, method);
  // Without `encodeBody`, workerd compresses a body again as its Content-Encoding says. Other runtimes ignore it.
  const init = { status: reply.status, headers: headerPairs(headers), encodeBody: "manual" };
  if (isStreamed(body))
    return new Response(toWebStream(readChunks(body), lengthCheck(headers), watcher), init);
  watcher?.complete();
  const length = headerValue(headers, "content-length");
  // This is HEAD for a stream of unknown length. Given no body, Bun and Deno would announce a length of 0.
  if (watcher && length === undefined && !forbidsBody(reply.status)) return new Response(emptyStream(), init);
  // Given a string, `Response` would add a Content-Type that the reply may have removed.
  return new Response(typeof body === "string" ? Buffer.from(body) : body, init);
}

function emptyStream(): ReadableStream<Uint8Array> {
  // It ends only when it is read, or Bun would count it.
  return new ReadableStream({ pull: (controller) => controller.close() }, { highWaterMark: 0 });
}

function toWebStream(
  reader: ChunkReader,
  checkLength: LengthCheck | undefined,
  watcher: BodyWatcher | undefined,
): ReadableStream<Uint8Array> {
  let open = true;

  function cancel(): void {
    if (!open) return;
    open = false;
    reader.stop();
    watcher?.cancelled();
  }

  return new ReadableStream({
    start(controller) {
      const left = watcher?.left;
      const leave = (): void => {
        // A reader must not take the body for whole. Deno would print the error, so let it cancel first.
        if (open) setTimeout(() => controller.error(left?.reason));
        cancel();
      };
      if (left?.aborted) leave();
      else left?.addEventListener("abort", leave);
    },
    async pull(controller) {
      try {
        const chunk = await reader.next();
        if (!open) return;
        // Bun and Deno would send a body of the wrong length as if it were complete.
        checkLength?.(chunk);
        if (chunk !== undefined)
          return controller.enqueue(typeof chunk === "string" ? Buffer.from(chunk) : chunk);
        open = false;
        controller.close();
        watcher?.complete();
      } catch (error) {
        // A producer that was stopped may well throw. That is no fault.
        if (!open) return;
        open = false;
        reader.stop();
        controller.error(error);
        watcher?.failed(error);
      }
    },
    cancel,
  });
}
