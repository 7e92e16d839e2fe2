import type { Doc } from "../tree/doc.js";
import type { Rejection } from "../errors/rejection.js";
import type {
  Accepted,
  Awaitable,
  Extracts,
  Handler,
  NeverRejects,
  Optional,
  Unifiable,
  Untupled,
  Values,
  ValuesOf,
} from "../values/values.js";

/**
 * Tests a request and extracts the values `T`, or rejects. Immutable and reusable.
 *
 * @example const hello: Filter<[string, string]> = route`GET /hello/{name}` & header("user-agent");
 */
export interface Filter<out T extends Values> extends Extracts<T> {
  /** `a & b`: both filters, in order. Extracts the values of this one, then those of `other`. */
  and<A extends Values, B extends Values>(this: Extracts<A>, other: Extracts<B>): Filter<[...A, ...B]>;
  /** `a & b`, where either operand's type is a union of filters. */
  and<A extends Extracts, B extends Extracts>(this: A, other: B): Filter<[...ValuesOf<A>, ...ValuesOf<B>]>;

  /** `a | b`: this filter, or `other` from the same place in the path if this one rejects. */
  or<A extends Values, B extends Values>(this: Extracts<A>, other: Extracts<B>): Filter<A | B>;
  /** `a | b`, where either operand's type is a union of filters. */
  or<A extends Extracts, B extends Extracts>(this: A, other: B): Filter<ValuesOf<A> | ValuesOf<B>>;

  /**
   * Calls `handler`, sync or async, with the values, and extracts its result.
   *
   * @example route`GET /double/{n:int}`.map((n) => n * 2)
   */
  map<R, Self extends Extracts = Extracts<T>>(
    this: Self,
    handler: Handler<T, Self, R> & NeverRejects<R>,
  ): Filter<[Awaited<R>]>;

  /**
   * Like `map`, and `handler` may return a rejection.
   *
   * @example route`GET /todos/{id:int}`.andThen((id) => todos.get(id) ?? reject())
   */
  andThen<R, Self extends Extracts = Extracts<T>>(
    this: Self,
    handler: Handler<T, Self, R>,
  ): Filter<[Accepted<R>]>;

  /**
   * On a rejection, calls `substitute`, which returns a tuple of values to continue with, or a rejection.
   *
   * @example header("x-page", int).orElse(() => [1])
   */
  orElse<Self extends Extracts>(
    this: Self,
    substitute: (rejection: Rejection) => Awaitable<Readonly<ValuesOf<Self>> | Rejection>,
  ): Filter<T>;

  /**
   * On a rejection, including not-found, calls `answer`, which returns the answer to send or a rejection.
   * Only wrappers run afterwards, so recovering from a guard never runs the filters that it protects.
   *
   * @example api.recover((rejection) => (rejection.isNotFound ? reply.html(page, { status: 404 }) : rejection))
   */
  recover(answer: (rejection: Rejection) => unknown): Filter<T>;

  /** The same filter. Compiles only where all its alternatives extract the same types. */
  unify<Self extends Extracts>(this: Self & Unifiable<ValuesOf<Self>>): Filter<T>;

  /**
   * Spreads a single tuple value into several values. A single `void` becomes no values, which is useful for
   * guards.
   *
   * @example header("x-key").andThen((key) => (keys.has(key) ? undefined : reject(403))).untupleOne()
   */
  untupleOne<V extends readonly unknown[] | void>(this: Extracts<[V]>): Filter<Untupled<V>>;

  /**
   * Applies a wrapper. The last one applied is the outermost.
   *
   * @example api.with(timed)
   */
  with<Out extends Values, In extends Values = T>(
    this: Extracts<In>,
    wrapper: (inner: Filter<In>) => Extracts<Out>,
  ): Filter<Out>;

  /** The same filter, under the plain type `Filter<T>`. */
  boxed(): Filter<T>;

  /**
   * Extracts `undefined` where the input is absent. Malformed input still rejects.
   *
   * @example body.json(Settings).optional()
   */
  optional<A extends Values>(this: Extracts<A>): Filter<Optional<A>>;

  /**
   * Tries `other` only if no path of this filter matched, so it never hides a 400, 401, 405 or a handler's
   * 404.
   *
   * @example api.fallback(get().map(() => reply.html(page)))
   */
  fallback<A extends Values, B extends Values>(this: Extracts<A>, other: Extracts<B>): Filter<A | B>;

  /**
   * Runs this filter once, then tries the arms in order. Each arm gets a filter that replays its values.
   *
   * @example user.branch((u) => (u & route`GET /name`).map(nameOf), (u) => (u & route`GET /age`).map(ageOf))
   */
  branch<A extends Values, Arms extends ((prefix: Filter<A>) => Extracts)[]>(
    this: Extracts<A>,
    ...arms: Arms
  ): Filter<ValuesOf<ReturnType<Arms[number]>>>;

  /**
   * The same filter, with documentation for each of its routes.
   *
   * @example pets.doc({ tags: ["pets"], responses: { 404: "There is no such pet." } })
   */
  doc(doc: Doc): Filter<T>;

  /** The path template, such as `/book/{id}`. Those of several routes are joined by " | ". */
  label(): string;
}

/** A wrapper that accepts any filter and leaves its values unchanged. */
export type Wrapper = <T extends Values>(inner: Filter<T>) => Filter<T>;
