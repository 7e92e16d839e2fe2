// The text/event-stream format (HTML Standard, section 9.2).
import { toJson } from "../message/json.js";
import type { Write } from "../reply/serializer.js";
import { usageError } from "../usage/usage-error.js";

/** One server-sent event. It needs at least one of these fields. */
export interface ServerEvent<Data = unknown> {
  /** A string is sent as text, and each line break in it arrives as `\n`. Anything else is sent as JSON. */
  readonly data?: Data;
  /**
   * The type that the client listens for; `message` by default. One line. With no `data`, the event is dispatched
   * with empty text.
   */
  readonly event?: string | undefined;
  /** What the client sends back as `Last-Event-ID` when it reconnects. One line. */
  readonly id?: string | number | bigint | undefined;
  /** How many milliseconds the client waits before it reconnects. */
  readonly retry?: number | undefined;
  /** Text that clients ignore. */
  readonly comment?: string | undefined;
}

const WHERE = "A server-sent event";
const LINE_BREAK = /\r\n|\r|\n/g;

/** Clients strip one space after the colon, so always write one to preserve the value's leading spaces. */
function field(name: string, text: string): string {
  return `${name}: ${text.replace(LINE_BREAK, `\n${name}: `)}\n`;
}

/** The format has no escapes, and clients ignore an id that holds NUL. */
function oneLine(name: string, text: unknown): string {
  if (typeof text === "string" && !/[\r\n\0]/.test(text)) return field(name, text);
  throw usageError(
    WHERE,
    `its ${name} as text with no line break or NUL (encode it, or put it in data)`,
    text,
  );
}

/**
 * Throws a `TypeError` for an event that would not arrive as it was written. `write` takes the whole event, whose
 * name may decide the type of its data, and returns the data as JSON.
 */
export function formatEvent(written: ServerEvent, write?: Write): string {
  const { data, event, id, retry, comment } = written ?? {};
  let text = "";
  if (comment !== undefined) {
    if (typeof comment !== "string") throw usageError(WHERE, "its comment as a string", comment);
    text += field("", comment);
  }
  if (event !== undefined) text += oneLine("event", event);
  if (id !== undefined)
    text += oneLine("id", typeof id === "number" || typeof id === "bigint" ? `${id}` : id);
  if (retry !== undefined) {
    if (!Number.isSafeInteger(retry) || retry < 0)
      throw usageError(WHERE, "retry in whole milliseconds", retry);
    text += `retry: ${retry}\n`;
  }
  if (data !== undefined)
    text += field("data", typeof data === "string" ? data : toJson(data, write && (() => write(written))));
  // Clients do not dispatch an event that has no data line.
  else if (event !== undefined) text += field("data", "");
  if (text === "")
    throw usageError(WHERE, 'data, event, id, retry or comment, as in { data: "hello" }', written);
  return `${text}\n`;
}
