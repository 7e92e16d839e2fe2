import { BYTES, JSON_TEXT, TEXT } from "./to-reply.js";
import { mergeHeaders, type HeaderList, type HeadersInit } from "../message/headers.js";
import { isPlain, toJson } from "../message/json.js";
import { checkOptions, usageError } from "../usage/usage-error.js";
import { proxied, WITHOUT_HOP_BY_HOP } from "./proxied.js";
import { checkStatus, isStreamed, Reply, type Chunks, type ReplyBody } from "./reply.js";
import { writerOf, type Serializer } from "./serializer.js";
import type { NeverRejects } from "../values/values.js";

/**
 * A reply's status and headers. Any other key throws, except `statusText`, which is ignored. A `Response` or a
 * rejection may be passed in its place.
 */
export interface ReplyInit<Status extends number = number> {
  /** 200 by default. */
  readonly status?: Status;
  readonly headers?: HeadersInit;
}

const HTML: HeaderList = ["content-type", "text/html; charset=utf-8"];

function build<Content, Status extends number, Media extends string>(
  headerList: HeaderList,
  body: ReplyBody,
  init: ReplyInit<Status> | undefined,
): Reply<Content, Status, Media> {
  if (init === undefined) return new Reply(200 as Status, headerList, body);
  checkInit(init);
  const status = checkStatus(init.status ?? (200 as Status));
  const { headers } = init;
  if (!headers) return new Reply(status, headerList, body);
  const made = new Reply<Content, Status, Media>(status, mergeHeaders(headerList, headers), body);
  if (isFetched(headers)) return proxied(made.withHeaders(WITHOUT_HOP_BY_HOP)) as typeof made;
  // Headers copied one by one from a fetched response cannot be recognised, but its body can: it is a web
  // stream.
  const mayBeProxied = isStreamed(body) && "getReader" in body;
  return mayBeProxied || (!isPlain(headers) && made.header("content-encoding") !== undefined)
    ? (proxied(made) as typeof made)
    : made;
}

/** Also accepts a `ResponseInit` (its `statusText` is not sent), a `Response` or a rejection. */
function checkInit(init: ReplyInit): void {
  if (typeof init !== "object" || init === null || Symbol.iterator in init)
    throw usageError("A reply", "options such as { status: 201 }", init);
  for (const key in init) {
    if (key === "status" || key === "headers" || key === "statusText") continue;
    const isInstance = !isPlain(init) && Object.getPrototypeOf(init) !== null;
    if (isInstance && ("status" in init || "headers" in init)) return;
    checkOptions("A reply", { [key]: true }, ["status", "headers"]);
  }
}

/** Detects the headers of a fetched response by their immutability. */
function isFetched(headers: HeadersInit | undefined): boolean {
  if (isPlain(headers) || Object.prototype.toString.call(headers) !== "[object Headers]") return false;
  try {
    (headers as Headers).delete("x-weft-absent");
    return false;
  } catch {
    return true;
  }
}

function checkText(where: string, text: string): string {
  if (typeof text !== "string") throw usageError(where, "a string", text);
  return text;
}

/**
 * A reply with no body.
 *
 * @example reply({ status: 202 })
 */
export function reply<const Status extends number = 200>(
  init?: ReplyInit<Status>,
): Reply<undefined, NoInfer<Status>, never> {
  return build([], undefined, init);
}

// An overload could accept a status beside a written `T`, but `promise.then(reply.json)` would then lose its type.
/**
 * A reply of `application/json`. The value is serialised at once. TypeScript infers no status once `T` is
 * written, so set it afterwards: `reply.json<Todo>(row).withStatus(201)`.
 *
 * Under `"replies": "declared"`, a `Reply<T>` annotation in the same function gives the type, even through a
 * variable or `session.set`.
 *
 * @example reply.json(todo, { status: 201, headers: { location: `/todos/${todo.id}` } })
 */
reply.json = function json<T, const Status extends number = 200>(
  value: T & NeverRejects<T, "This may be a rejection: return it by itself, not inside reply.json.">,
  init?: ReplyInit<Status>,
): Reply<T, NoInfer<Status>, "application/json"> {
  return build(JSON_TEXT, toJson(value), init);
};

Object.assign(reply.json, {
  serializedBy: (serializer: Serializer) => (value: unknown, init?: ReplyInit) =>
    build(JSON_TEXT, toJson(value, writerOf(serializer)), init),
});

/**
 * A reply of `text/plain` in UTF-8.
 *
 * @example reply.text("Gone", { status: 410 })
 */
reply.text = function text<const Status extends number = 200>(
  text: string,
  init?: ReplyInit<Status>,
): Reply<string, NoInfer<Status>, "text/plain"> {
  return build(TEXT, checkText("reply.text", text), init);
};

/**
 * A reply of `text/html` in UTF-8. The text is not escaped: escape any values that you insert.
 *
 * @example reply.html("<h1>Hello</h1>")
 */
reply.html = function html<const Status extends number = 200>(
  html: string,
  init?: ReplyInit<Status>,
): Reply<string, NoInfer<Status>, "text/html"> {
  return build(HTML, checkText("reply.html", html), init);
};

/**
 * A reply of bytes: `application/octet-stream`, unless the headers say otherwise.
 *
 * @example reply.bytes(png, { headers: { "content-type": "image/png" } })
 */
reply.bytes = function bytes<const Status extends number = 200>(
  bytes: Uint8Array,
  init?: ReplyInit<Status>,
): Reply<Uint8Array, NoInfer<Status>, "application/octet-stream"> {
  if (!(bytes instanceof Uint8Array)) throw usageError("reply.bytes", "a Uint8Array or a Buffer", bytes);
  return build(BYTES, bytes, init);
};

/**
 * A reply streamed from `chunks`: an async iterable, a Node stream or a web stream. Reading respects
 * backpressure, and stops when the client disconnects.
 *
 * Given the body and headers of a fetched response, it removes `Content-Encoding` and `Content-Length` if the first
 * bytes show that `fetch` has decoded the body. If those take over a second, `Content-Encoding` is sent with no
 * length, and a decoded body is encoded again. HEAD gets the upstream length, or none. The upstream `Connection`,
 * `Keep-Alive` and `Transfer-Encoding` are not passed on. A returned `Response` is treated in the same way.
 *
 * @example reply.stream(rows(), { headers: { "content-type": "text/csv" } })
 */
reply.stream = function stream<const Status extends number = 200>(
  chunks: Chunks | ReadableStream<string | Uint8Array>,
  init?: ReplyInit<Status>,
): Reply<Uint8Array, NoInfer<Status>, "application/octet-stream"> {
  // A fetched response to HEAD, or one with status 204 or 304, has a null body.
  if (chunks === null && Symbol.iterator in Object(init?.headers))
    return proxied(build([], undefined, init)) as ReturnType<typeof stream<Status>>;
  if (typeof chunks !== "object" || chunks === null || !(Symbol.asyncIterator in chunks)) {
    throw usageError("reply.stream", "an async iterable, a Node stream or a web stream", chunks);
  }
  // An unhandled "error" event before the first read would crash the process. Reading rethrows the error.
  (chunks as Partial<NodeJS.EventEmitter>).on?.("error", () => {});
  return build(BYTES, chunks, init);
};
