// Converts a handler's return value to a reply.
import { discard } from "./chunks.js";
import type { HeaderList } from "../message/headers.js";
import { fromWebResponse, isWebResponse } from "./from-response.js";
import { isPlain, toJson } from "../message/json.js";
import { ownReply, Reply } from "./reply.js";
import type { Declared } from "./serializer.js";

export const TEXT: HeaderList = ["content-type", "text/plain; charset=utf-8"];
export const JSON_TEXT: HeaderList = ["content-type", "application/json"];
export const BYTES: HeaderList = ["content-type", "application/octet-stream"];

const NO_CONTENT = new Reply(204, [], undefined);

/** `declared` lists the values that have a serializer, latest first. */
export function toReply(answer: unknown, declared?: Declared): Reply {
  if (typeof answer === "string") return new Reply(200, TEXT, answer);
  if (answer === undefined) return NO_CONTENT;
  if (answer instanceof Reply) return ownReply(answer as Reply);
  if (!isPlain(answer)) {
    const bytes = toBytes(answer);
    if (bytes) return new Reply(200, BYTES, bytes);
    if (isWebResponse(answer)) return fromWebResponse(answer);
  }
  while (declared && declared.value !== answer) declared = declared.below;
  return new Reply(200, JSON_TEXT, toJson(answer, declared?.write, declared?.previous));
}

/** Releases the stream, if there is one, of an answer that will not be sent. Never throws. */
export function discardAnswer(answer: unknown): void {
  try {
    if (isPlain(answer)) return;
    if (answer instanceof Reply) discard(answer.body);
    else if (isWebResponse(answer)) discard((answer.body as ReadableStream<Uint8Array> | null) ?? undefined);
  } catch {
    // A value that throws when inspected is not a reply, so it has no stream to release.
  }
}

function toBytes(value: unknown): Uint8Array | undefined {
  if (value instanceof Uint8Array) return value;
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return value instanceof ArrayBuffer ? new Uint8Array(value) : undefined;
}
