// The types that declare where a method's argument comes from. Each is an alias of the value's own type, so tests
// can pass plain values. The compiler plugin reads the annotation as written.
import type { Extracts, Values, ValuesOf } from "../values/values.js";
import type { Part } from "../multipart/index.js";
import type { Handshake } from "../ws/index.js";

/**
 * An alias of `T`. The compiler plugin identifies the source by `_Mark`, and reads a name or a filter from
 * `_Detail`.
 */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- only the plugin reads them
type Marked<_Mark extends `~weft/source/${string}`, T, _Detail = never> = T;

/**
 * A JSON body, checked against `T`. Rejects as `body.json` does.
 *
 * @example add(user: Json<NewUser>) {}
 */
export type Json<T> = Marked<"~weft/source/json", T>;

/**
 * A URL-encoded form, converted to `T` and checked against it. Rejects as `body.form` does.
 *
 * @example logIn(form: Form<{ name: string; remember?: boolean }>) {}
 */
export type Form<T> = Marked<"~weft/source/form", T>;

/**
 * The query, converted to `T` and checked against it. Rejects with 400.
 *
 * @example list({ limit = 20 }: Query<{ limit?: Int }>) {}
 */
export type Query<T> = Marked<"~weft/source/query", T>;

/**
 * The bytes of the body. Rejects as `body.bytes` does.
 *
 * @example store(image: RawBody) {}
 */
export type RawBody = Marked<"~weft/source/rawBody", Buffer>;

/**
 * The query as it was sent, without the `?`. Never rejects.
 *
 * @example search(text: RawQuery) {}
 */
export type RawQuery = Marked<"~weft/source/rawQuery", string>;

/**
 * A header, parsed as `T`. Rejects with 400 where it is missing or does not parse.
 *
 * @example list(agent: Header<"user-agent">, page: Header<"x-page", Int> = 1) {}
 */
export type Header<Name extends string, T = string> = Marked<"~weft/source/header", T, Name>;

/**
 * A cookie, parsed as `T`. Rejects with 400 where it is missing or does not parse.
 *
 * @example home(theme?: Cookie<"theme", "light" | "dark">) {}
 */
export type Cookie<Name extends string, T = string> = Marked<"~weft/source/cookie", T, Name>;

/**
 * The path parameter of the same name, parsed as `T`, from the prefix of a router that this class is mounted in.
 * `routes` throws if there is none. A parameter of the class's own paths does not need this type.
 *
 * @example members(org: Path<Int>) {}
 */
export type Path<T = string> = Marked<"~weft/source/path", T>;

/**
 * A `multipart/form-data` body, buffered and checked against `T`; or, with no `T`, its parts as they arrive.
 * Rejects as `multipart` does.
 *
 * @example upload(form: Multipart<{ title: string; image: File }>) {}
 */
export type Multipart<T = Parts> = Marked<"~weft/source/multipart", T>;

type Parts = Marked<"~weft/source/parts", AsyncIterable<Part>>;

/**
 * A WebSocket handshake to accept. Rejects as `ws()` does. For options, use `From` with a filter of your own.
 *
 * @example greet(handshake: Ws) { return handshake.accept((socket) => socket.send("Hello")); }
 */
export type Ws = Marked<"~weft/source/ws", Handshake>;

/**
 * What a filter extracts: its one value, a tuple of several, or `void` for none. Name the filter with `typeof`.
 * A filter that is also a `@Guard` of the route runs once.
 *
 * @example profile(user: From<typeof signedIn>) {}
 */
export type From<F extends Extracts> = Marked<"~weft/source/filter", AsOne<ValuesOf<F>>, F>;

type AsOne<T extends Values> = T extends [] ? void : T extends [infer Only] ? Only : T;
