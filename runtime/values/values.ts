// Type-level operations on tuples of extracted values.
import type { Rejection } from "../errors/rejection.js";

export type Values = unknown[];

export type Awaitable<T> = T | PromiseLike<T>;

/** The part of a filter's type that holds its values. Cheaper to compare than the whole of `Filter`. */
export interface Extracts<T extends Values = Values> {
  /** Exists in types only. The compiler plugin uses it to identify filters. */
  readonly "~weft/filter": { readonly values: T };
}

/** The tuple that a filter extracts: `ValuesOf<Filter<[string]>>` is `[string]`. */
export type ValuesOf<F extends Extracts> = F["~weft/filter"]["values"];

/** The concatenated value tuples of several filters. */
export type Concat<Filters extends readonly Extracts[], Done extends Values = []> = Filters extends readonly [
  infer First extends Extracts,
  ...infer Rest extends readonly Extracts[],
]
  ? Concat<Rest, [...Done, ...ValuesOf<First>]>
  : Filters extends readonly [...infer Rest extends readonly Extracts[], infer Last extends Extracts]
    ? [...Concat<Rest, Done>, ...ValuesOf<Last>]
    : ValuesOf<Filters[number]> extends []
      ? Done
      : [...Done, ...ValuesOf<Filters[number]>[number][]];

/** The awaited result type `R`, excluding rejections. */
export type Accepted<R> = Exclude<Awaited<R>, Rejection>;

/** `true` if the members of the union `T` differ, and otherwise `never`. */
type Differs<T, All = T> = T extends unknown ? ([All] extends [T] ? never : true) : never;

type Positions<T> = T extends unknown ? keyof T : never;

type At<T extends Values, Position> = T extends unknown
  ? Position extends keyof T
    ? T[Position]
    : number extends T["length"]
      ? T[number] | undefined
      : undefined
  : never;

/** Merges a union of tuples into one tuple: `[A] | [B, C]` gives `[A | B, C | undefined]`. */
type Zip<T extends Values, Done extends Values = []> =
  `${Done["length"]}` extends Positions<T>
    ? Zip<T, [...Done, At<T, `${Done["length"]}`>]>
    : number extends T["length"]
      ? [...Done, ...T[number][]]
      : Done;

/** The second signature keeps the checker from taking a handler's parameter types from this interface. */
interface ZippedHandler<Args extends Values, R> {
  (...values: Args): R;
  <Same extends Args>(...values: Same): R;
}

/**
 * A function that takes the values `T`. For a union of tuples, the checker infers each parameter correctly
 * but rejects a function with fewer parameters; the second union member accepts it. Inferring `R` from that
 * member too would double the time to check each handler.
 */
export type Handler<T extends Values, Self extends Extracts, R> =
  | ((...values: T) => R)
  | NoInfer<[Differs<ValuesOf<Self>>] extends [never] ? never : ZippedHandler<Zip<ValuesOf<Self>>, R>>;

/**
 * `never` unless `R` may be a rejection. The checker leaves a branch of type `any` out of an unresolved
 * conditional's constraint, so this is also `never` for a type parameter, and generic handlers compile.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a marker that no value ever has
type MayReject<R> = R extends Rejection ? (0 extends 1 & R ? never : any) : never;

export type NeverRejects<R, Advice = "This function may return a rejection: use andThen instead of map."> = [
  MayReject<Awaited<R>>,
] extends [never]
  ? unknown
  : UnlessBroken<R, Advice>;

/**
 * `unknown` if `R` comes from an expression that already has an error, to avoid a second message. The
 * brackets keep the error type out of the handler's type; otherwise an editor loses the parameter types in
 * `(id) => id.`.
 */
type UnlessBroken<R, Advice> = [0] extends [1 & R] ? unknown : Advice;

export type Unifiable<T> = [Differs<T>] extends [never]
  ? unknown
  : "unify needs alternatives that all extract the same types.";

export type Untupled<V> = V extends readonly unknown[] ? [...V] : [];

export type Optional<T extends Values> = { [Position in keyof T]: T[Position] | undefined };
