/// <reference types="node" preserve="true" />
import type { FilterMetadata } from "../tree/metadata.js";
import { claimOnce } from "../reply/chunks.js";
import { extractor } from "../combinators/tree-filter.js";
import { whenReady } from "../async/thenable.js";
import type { HeaderList } from "../message/headers.js";
import type { Filter } from "../combinators/filter.js";
import { checkOptions, LONGEST_TIMER_MS, usageError } from "../usage/usage-error.js";
import { textParser, Unparsed, type Parsed, type Parser } from "../values/parser.js";
import { reject, Rejection } from "../errors/rejection.js";
import { Reply } from "../reply/reply.js";
import { writerOf, type Serializer, type Write } from "../reply/serializer.js";
import { UTF_8 } from "../formats/charset.js";
import { formatEvent, type ServerEvent } from "./event.js";
import { EventChunks, type KeepAlive } from "./stream.js";

export type { ServerEvent } from "./event.js";

export interface SseOptions {
  /** The comment sent periodically so that proxies do not close an idle stream. `false` sends none. */
  readonly keepAlive?:
    | false
    | {
        /** The idle time before each comment, in milliseconds. 15,000 by default. */
        readonly interval?: number;
        /** Empty by default. */
        readonly text?: string;
      };
}

// `no-transform` stops compression middleware from buffering events, and the last header stops nginx from doing so.
const HEADERS: HeaderList = [
  "content-type",
  "text/event-stream",
  "cache-control",
  "no-cache, no-transform",
  "x-accel-buffering",
  "no",
];

/**
 * A reply that streams `events` as they are produced, with backpressure. When the client disconnects, the iterator
 * is stopped; a generator that waits should pass `signal()` to whatever it waits on.
 *
 * If you replace `Cache-Control`, keep `no-transform`, or middleware such as Express's `compression` holds events
 * back. Under `"replies": "declared"`, `event` picks the type of `data` in a union of events.
 *
 * @example (route`GET /ticks` & signal()).map((signal) => sse(ticks(signal)))
 */
export function sse<Event extends ServerEvent>(
  events: AsyncIterable<Event>,
  options: SseOptions = {},
): Reply<Event, 200, "text/event-stream"> {
  return eventStream(events, options);
}

Object.assign(sse, {
  serializedBy:
    (serializer: Serializer) =>
    (events: AsyncIterable<ServerEvent>, options: SseOptions = {}) =>
      eventStream(events, options, writerOf(serializer)),
});

function eventStream<Event extends ServerEvent>(
  events: AsyncIterable<Event>,
  options: SseOptions,
  write?: Write,
): Reply<Event, 200, "text/event-stream"> {
  if (typeof events !== "object" || events === null || !(Symbol.asyncIterator in events)) {
    throw usageError(
      "sse",
      "an async iterable of events, such as the result of calling an async generator",
      events,
    );
  }
  const keepAlive = keepAliveOf(options);
  claimOnce(events);
  // A Node stream that fails before it is read would crash the process. Reading it still throws the error.
  (events as Partial<NodeJS.EventEmitter>).on?.("error", () => {});
  const chunks = {
    endless: true as const,
    [Symbol.asyncIterator]: () => new EventChunks(events, keepAlive, write),
  };
  return new Reply(200, HEADERS, chunks);
}

function keepAliveOf(options: SseOptions): KeepAlive | undefined {
  const { keepAlive = {} } = checkOptions("sse", options, ["keepAlive"]);
  if (keepAlive === false) return undefined;
  if (typeof keepAlive !== "object" || keepAlive === null) {
    throw usageError("sse", "keepAlive as false, or as an object such as { interval: 15000 }", keepAlive);
  }
  const { interval = 15_000, text = "" } = checkOptions("The keepAlive of sse", keepAlive, [
    "interval",
    "text",
  ]);
  if (typeof interval !== "number" || !(interval >= 1 && interval <= LONGEST_TIMER_MS)) {
    throw usageError("sse", `a keep-alive interval from 1 to ${LONGEST_TIMER_MS} milliseconds`, interval);
  }
  return { interval, chunk: formatEvent({ comment: text }) };
}

const NO_ID = new Rejection(400, { absent: true });

function lastEventId(): Filter<[string | undefined]>;
function lastEventId<P extends Parser>(parser: P): Filter<[Parsed<P> | undefined]>;
function lastEventId(parser: Parser = String): Filter<[unknown]> {
  const { parse } = textParser(parser, "sse.lastEventId");
  const check = (value: unknown): unknown => {
    if (!(value instanceof Unparsed)) return value;
    return reject(
      400,
      `The header last-event-id is not valid${value.complaint ? `: ${value.complaint}` : ""}.`,
    );
  };
  const metadata: FilterMetadata = {
    input: { kind: "header", name: "last-event-id", parser },
    rejects: [400],
  };
  return extractor(({ request }) => {
    const bytes = request.headerValue("last-event-id");
    if (!bytes) return NO_ID;
    // Unlike other headers, this one is defined to be UTF-8.
    const text = UTF_8.decode(Buffer.from(bytes, "latin1"));
    return whenReady(text === undefined ? new Unparsed("expected UTF-8") : parse(text), check);
  }, metadata).optional();
}

/**
 * Extracts the id of the last event that a reconnecting client received, or `undefined` on a first connection.
 * Rejects with 400 where it does not parse.
 *
 * The header is decoded as UTF-8.
 *
 * @example (route`GET /news` & sse.lastEventId(int)).map((last) => sse(newsAfter(last ?? 0)))
 */
sse.lastEventId = lastEventId;
