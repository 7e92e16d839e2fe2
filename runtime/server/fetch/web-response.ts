// Converts a reply to a web `Response`.
import { readChunks, type ChunkReader } from "../../reply/chunks.js";
import { headerPairs, headerValue, type HeaderList } from "../../message/headers.js";
import { forbidsBody, isStreamed, type Reply } from "../../reply/reply.js";
import { JSON_TEXT, TEXT } from "../../reply/to-reply.js";
import { frame } from "../write/framing.js";
import { lengthCheck, type LengthCheck } from "../write/length-check.js";

/** Observes the sending of a reply's body. Exactly one of its methods is called, when the body ends. */
export interface BodyWatcher {
  /** Aborts when the client disconnects. */
  readonly left: AbortSignal;
  /** Whether the `Response` goes straight to a server that writes `Content-Length` itself. */
  readonly isDirect?: boolean;
  complete(): void;
  cancelled(): void;
  failed(error: unknown): void;
}

export function toResponse(reply: Reply, method: string, watcher?: BodyWatcher): Response {
  const { status, fields, body } = reply;
  const isUsual =
    fields.length === 2 && fields[0] === "content-type" && method !== "HEAD" && !forbidsBody(status);
  if (!isUsual || typeof body !== "string") return framedResponse(reply, method, watcher);
  watcher?.complete();
  // The runtimes encode a string as they write it, and Deno has a fast path for a lone Content-Type.
  if (watcher?.isDirect) return new Response(body, { status, headers: headersFor(fields) });
  const headers = { "content-type": fields[1]!, "content-length": String(Buffer.byteLength(body)) };
  return new Response(body, { status, headers });
}

type TypeHeader = Headers | Record<string, string>;

let textHeaders: TypeHeader | undefined;
let jsonHeaders: TypeHeader | undefined;

/** The two usual types are prepared once. A `Response` copies what it is given. */
function headersFor(fields: HeaderList): TypeHeader {
  if (fields === JSON_TEXT) return (jsonHeaders ??= prepare(fields));
  return fields === TEXT ? (textHeaders ??= prepare(fields)) : { "content-type": fields[1]! };
}

/** Bun copies a `Headers` without checking it again. Deno reads a plain object faster. */
function prepare(fields: HeaderList): TypeHeader {
  const headers = { "content-type": fields[1]! };
  return "Bun" in globalThis ? new Headers(headers) : headers;
}

function framedResponse(reply: Reply, method: string, watcher: BodyWatcher | undefined): Response {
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
  const isUntyped = typeof body === "string" && headerValue(headers, "content-type") === undefined;
  return new Response(isUntyped ? Buffer.from(body) : body, init);
}

function emptyStream(): ReadableStream<Uint8Array> {
  // It closes only when it is read. Otherwise Bun would announce a length of 0.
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
        // Fail the stream, so that a reader does not treat it as complete. Deno would print the error, so let it
        // cancel first.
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
        // An error from a producer that was already stopped is expected, and is not reported.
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
