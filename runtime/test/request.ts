// Runs a filter on a request in memory, through the same dispatcher as a server.
import { isIP } from "node:net";
import { toJson } from "../message/json.js";
import { treeOf } from "../combinators/tree-filter.js";
import { Exchange, Final, type Outcome } from "../tree/exchange.js";
import { headerName } from "../message/headers.js";
import type { Filter } from "../combinators/filter.js";
import { DEFAULT_LIMITS, urlLimitError, limitsOf, type LimitOptions } from "../request/limits.js";
import { checkOptions, usageError } from "../usage/usage-error.js";
import { Rejection } from "../errors/rejection.js";
import { initialScope } from "../tree/scope.js";
import { noteServer } from "../copies/legacy-caller.js";
import type { Extracts, Values } from "../values/values.js";
import { compile } from "../dispatch/dispatcher.js";
import { createResponder, type ErrorHandler } from "../dispatch/responder.js";
import type { ExtKey } from "../filters/ext.js";
import { trimHeaderText } from "../formats/header-text.js";
import { toResponse } from "../server/fetch/web-response.js";
import { MemoryRequest, type Parts } from "./memory-request.js";
import { connect, type TestSocket, type TestSocketOptions } from "./websocket.js";

/** The value itself if a filter extracts exactly one, and otherwise the tuple of values. */
export type Extracted<T extends Values> = T extends [infer Only] ? Only : T;

/** A request to test a filter with. Immutable: each setter returns a new one. */
export class TestRequest {
  readonly #parts: Parts;

  /** @internal */
  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** Sets the method. Setting a body does not change it. */
  method(name: string): TestRequest {
    return new TestRequest({ ...this.#parts, method: name.toUpperCase() });
  }

  /** Sets the path and query, or an absolute URL. Spaces and non-ASCII characters are percent-encoded for you. */
  path(target: string): TestRequest {
    if (!/^(?:\/|https?:\/\/)/.test(target)) throw usageError("path", 'a path that starts with "/"', target);
    return new TestRequest({ ...this.#parts, target: target.replace(/[^!-~]+/g, encodeURIComponent) });
  }

  /** Sets a header, replacing any earlier value. */
  header(name: string, value: string): TestRequest {
    const headers = new Map(this.#parts.headers).set(
      headerName(name, "header"),
      trimHeaderText(String(value)),
    );
    return new TestRequest({ ...this.#parts, headers });
  }

  /** Sets the body and its `Content-Length`. */
  body(content: string | Uint8Array): TestRequest {
    const body = Buffer.from(content);
    return new TestRequest({ ...this.#parts, body }).header("content-length", String(body.length));
  }

  /** Sets the body to `value` as JSON, and the `Content-Type` unless one is set. */
  json(value: unknown): TestRequest {
    const type = this.#parts.headers.get("content-type") ?? "application/json";
    return this.body(toJson(value)).header("content-type", type);
  }

  /** Sets the client's IP address and port, as `addr.remote()` extracts them. */
  remote(address: string, port?: number): TestRequest {
    if (!isIP(address)) throw usageError("remote", 'an IP address such as "192.0.2.1"', address);
    return new TestRequest({ ...this.#parts, remote: { address, port } });
  }

  /** Gives the request a value under an `ext` key, as an outer server would. */
  ext<T>(key: ExtKey<T>, value: NoInfer<T>): TestRequest {
    if (typeof key?.set !== "function") throw usageError("ext", "a key from ext.key", key);
    const extensions = [...this.#parts.extensions, (native: object) => key.set(native, value)];
    return new TestRequest({ ...this.#parts, extensions });
  }

  /** Sets the request limits, as the `limits` option of `serve` does. */
  limits(options: LimitOptions): TestRequest {
    return new TestRequest({ ...this.#parts, limits: limitsOf(options) });
  }

  /** Whether `filter` passes or answers, rather than rejects. Throws what the filter throws. */
  async matches(filter: Filter<Values>): Promise<boolean> {
    const { outcome } = await this.#run(filter, "matches");
    return !(outcome instanceof Rejection);
  }

  /** What `filter` extracts, or its rejection. Throws what the filter throws. */
  async filter<T extends Values>(filter: Extracts<T>): Promise<Extracted<T> | Rejection> {
    const { outcome, values } = await this.#run(filter, "filter");
    if (outcome instanceof Final) {
      throw new Error(
        "The filter sent an answer, from recover or a wrapper, and extracted nothing. Use reply().",
      );
    }
    return outcome ?? ((values.length === 1 ? values[0] : values) as Extracted<T>);
  }

  /** The response that a client would get, errors included. A streamed body stays a stream. */
  async reply(filter: Filter<Values>, options: { onError?: ErrorHandler } = {}): Promise<Response> {
    checkOptions("reply", options, ["onError"]);
    const request = new MemoryRequest(this.#parts);
    const responder = createResponder(treeOf(filter, "reply"), this.#parts.limits, options.onError);
    const reply = await responder.respond(request);
    return toResponse(reply, request.method);
  }

  /**
   * Opens a WebSocket to `filter`, on a loopback server that lasts until the socket closes. Where the
   * handshake is refused, it fails with an error whose `cause` is the `Response`.
   *
   * @example const socket = await request().path("/chat").websocket(api);
   */
  websocket(filter: Filter<Values>, options: TestSocketOptions = {}): Promise<TestSocket> {
    return connect(this.#parts, filter, options);
  }

  async #run(filter: unknown, where: string): Promise<{ outcome: Outcome; values: unknown[] }> {
    const { limits } = this.#parts;
    noteServer();
    const run = compile(treeOf(filter, where));
    const exchange = new Exchange(new MemoryRequest(this.#parts), initialScope(limits));
    const outcome = urlLimitError(exchange.request, limits) ?? (await run(exchange));
    const refused = outcome instanceof Final && outcome.answer instanceof Rejection;
    return { outcome: refused ? (outcome.answer as Rejection) : outcome, values: exchange.values };
  }
}

/**
 * Creates a test request, `GET /` by default.
 *
 * @example const response = await request().method("POST").path("/todos").json({ text: "Milk" }).reply(api);
 */
export function request(): TestRequest {
  return new TestRequest({
    method: "GET",
    target: "/",
    headers: new Map(),
    body: undefined,
    remote: undefined,
    extensions: [],
    limits: DEFAULT_LIMITS,
  });
}
