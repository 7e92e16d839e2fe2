import { foreignKind, shareClass } from "../copies/identity.js";
import { headerPairs, mergeHeaders, type HeaderList, type HeaderValue } from "../message/headers.js";
import { refuseInReply } from "../message/json.js";
import { usageError } from "../usage/usage-error.js";
import { adaptOnFirstUse } from "../copies/legacy-caller.js";

/**
 * One validation error in the input. Only `pointer` and `detail` are enumerable, so spreading, JSON and declared
 * replies leave out the rest. A library's schema gives no `keyword`, `limit` or `value`.
 */
export interface ValidationError {
  /** A JSON Pointer to the value, such as `/address/zip`. Empty for the input as a whole. */
  readonly pointer: string;
  readonly detail: string;
  /** The parts of `pointer`, such as `["tags", 0]`. */
  readonly path?: readonly (string | number)[];
  /**
   * The JSON Schema keyword that the value breaks. Like `limit` and `value`, it is absent for nesting that is too
   * deep, a malformed field name, or a tag compiled by an earlier release.
   */
  readonly keyword?:
    | "required"
    | "type"
    | "enum"
    | "minimum"
    | "maximum"
    | "exclusiveMinimum"
    | "exclusiveMaximum"
    | "multipleOf"
    | "minLength"
    | "maxLength"
    | "minItems"
    | "maxItems"
    | "pattern"
    | "format"
    | undefined;
  /** The value of the tag that `keyword` names: 8 for `@minLength 8`, and "email" for `@format email`. */
  readonly limit?: number | string | undefined;
  /** What was refused. It may be secret, as a password is. */
  readonly value?: unknown;
}

/** @internal */
export interface Reason {
  readonly detail?: string | undefined;
  readonly errors?: readonly ValidationError[];
  readonly fields?: HeaderList;
  /** No path matched. A 404 without this flag came from a handler. */
  readonly unmatched?: boolean;
  /** The input was missing, so `optional` extracts `undefined` instead of rejecting. */
  readonly absent?: boolean;
  /** The methods allowed for the path, for a 405. */
  readonly allow?: readonly string[];
  /** The `WWW-Authenticate` challenges, for a 401. */
  readonly challenges?: readonly string[];
  /** The value passed to `reject.custom`, if that created this rejection. */
  readonly custom?: { readonly value: unknown };
  /** The two rejections that were merged into this one, in source order. */
  readonly merged?: readonly [Rejection, Rejection];
}

/**
 * The result of a filter that declines a request, after which the next alternative is tried. It is a plain
 * value, not an exception. Make one with `reject`.
 */
export class Rejection<Status extends number = number> {
  static {
    shareClass(this, "Rejection", (value) => "reason" in value);
    adaptOnFirstUse(this.prototype);
  }

  /** Exists in types only. */
  declare readonly "~weft/rejection": true;

  readonly status: Status;
  /** @internal */
  readonly reason: Reason;

  /** The class is exported for `instanceof`. Make a rejection with `reject`. */
  constructor(useRejectInstead: { readonly "~weft/internal": never });
  /** @internal */
  constructor(status: Status, reason: Reason);
  /** @internal */
  constructor(status: Status, reason: Reason = {}) {
    this.status = status;
    this.reason = reason;
  }

  /** Whether the status is 404, either because no path matched or because a handler rejected with it. */
  get isNotFound(): boolean {
    return this.status === 404;
  }

  /** A description of the cause that is safe to show to the client. */
  get detail(): string | undefined {
    return this.reason.detail;
  }

  /** The validation errors. Empty for other rejections. */
  get errors(): readonly ValidationError[] {
    return this.reason.errors ?? [];
  }

  /** The methods allowed for the path, if the status is 405. Empty for other rejections. */
  get allow(): readonly string[] {
    return this.reason.allow ?? [];
  }

  /** The headers of its error reply, such as `Allow` and `WWW-Authenticate`, for use in a custom reply. */
  get headers(): [name: string, value: string][] {
    const { allow, challenges = [], fields: headers = [] } = this.reason;
    const own = challenges.flatMap((challenge) => ["www-authenticate", challenge]);
    if (allow) own.push("allow", allow.join(", "));
    return headerPairs(mergeHeaders(own, headerPairs(headers)));
  }

  /**
   * For loggers. Throws if the rejection is serialised into a reply, since that would be sent with status
   * 200.
   */
  toJSON(): { status: number; detail: string | undefined } {
    refuseInReply("a rejection as JSON. Return it by itself from andThen, or send its status and detail.");
    return { status: this.status, detail: this.detail };
  }

  /** The first instance of `type` that any alternative passed to `reject.custom`. */
  find<T>(type: abstract new (...args: never[]) => T): T | undefined {
    const pending: Rejection[] = [this];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { merged, custom } = next.reason;
      if (merged) pending.push(merged[1], merged[0]);
      else if (custom?.value instanceof type) return custom.value;
    }
    return undefined;
  }

  /**
   * The same rejection, with a header for its error reply.
   *
   * @example reject(429).withHeader("retry-after", 30)
   */
  withHeader(name: string, value: HeaderValue): Rejection<Status> {
    const headers = mergeHeaders(this.reason.fields ?? [], { [name]: value });
    return new Rejection(this.status, { ...this.reason, fields: headers });
  }
}

/**
 * Throw it to end a request with this status. Unlike a rejection it is final: no other alternative runs.
 *
 * @example throw new HttpError(409, "That name is taken.")
 */
export class HttpError extends Error {
  static {
    shareClass(this, "HttpError", (value) => "detail" in value);
  }

  override readonly name: string = "HttpError";
  readonly status: number;
  /** Shown to the client. */
  readonly detail: string | undefined;

  constructor(status: number, detail?: string, options?: { cause?: unknown }) {
    super(detail ?? `HTTP ${status}`, options);
    checkFailure("HttpError", status, detail);
    this.status = status;
    this.detail = detail;
  }
}

/** Converts a rejection from any package copy to an instance of this copy's class. */
export function ownRejection(rejection: Rejection): Rejection {
  if (rejection.constructor === Rejection || !foreignKind(rejection)) return rejection;
  const { status, reason } = rejection;
  const error = reason.custom?.value;
  // The legacy release does not recognise another copy's `HttpError` and assigns it 500, so restore its
  // status.
  return isHttpError(error)
    ? new Rejection(error.status, { ...reason, detail: error.detail })
    : new Rejection(status, reason);
}

/**
 * Runs `test`, and returns false if it throws. Inspecting an arbitrary thrown value can throw, for example in
 * a getter.
 */
export function holds(test: () => boolean): boolean {
  try {
    return test();
  } catch {
    return false;
  }
}

/**
 * Validates the fields again, because a subclass may overwrite them. An invalid one is treated as an ordinary
 * error.
 */
export function isHttpError(error: unknown): error is HttpError {
  return holds(() => error instanceof HttpError && isFailure(error.status) && isDetail(error.detail));
}

/** Whether `error` is the kind thrown when an `AbortSignal` aborts. */
export function isAbort(error: unknown): boolean {
  return holds(
    () => error instanceof Error && (error.name === "AbortError" || error.name === "TimeoutError"),
  );
}

function isFailure(status: number): boolean {
  return Number.isInteger(status) && status >= 400 && status <= 599;
}

function isDetail(detail: unknown): boolean {
  return detail === undefined || typeof detail === "string";
}

function checkFailure(where: string, status: number, detail: string | undefined): void {
  if (!isFailure(status)) throw usageError(where, "a status from 400 to 599", status);
  if (!isDetail(detail)) throw usageError(where, "its detail as a string", detail);
}

/** Rejects with 404. Return it from `andThen`; the next alternative is tried. */
export function reject(): Rejection<404>;
/**
 * Rejects with `status`. `detail` is shown to the client.
 *
 * @example reject(403, "Only the owner may delete a list.")
 */
export function reject<const Status extends number>(status: Status, detail?: string): Rejection<Status>;
export function reject(status: number = 404, detail?: string): Rejection {
  checkFailure("reject", status, detail);
  return new Rejection(status, { detail });
}

/**
 * Rejects with a custom value, which `recover` can retrieve with `find`. If not recovered, it is treated like
 * a thrown value: an `HttpError` gives its status, and anything else gives 500 and goes to `onError`. For an
 * `HttpError` whose `status` has a literal type, a type argument puts that status in the OpenAPI document.
 *
 * @example reject.custom(new DivideByZero())
 */
reject.custom = function custom<Status extends number = number>(
  value: number extends Status ? unknown : HttpError & { readonly status: NoInfer<Status> },
): Rejection<NoInfer<Status>> {
  return isHttpError(value)
    ? new Rejection(value.status as Status, { detail: value.detail, custom: { value } })
    : new Rejection(500 as Status, { custom: { value } });
};
