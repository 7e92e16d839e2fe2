// Cookies that a client cannot forge: encrypted sessions and signed values, on jose.
import type { Filter } from "../combinators/filter.js";
import { extractor } from "../combinators/tree-filter.js";
import { reject } from "../errors/rejection.js";
import { authenticating, fromCookie, unauthorized, type Verified } from "../filters/credentials.js";
import { missing } from "../filters/named-text.js";
import type { StoredOf } from "../jose/payload.js";
import type { Reply } from "../reply/reply.js";
import type { OutputOf, Schema } from "../values/schema.js";
import { storeOf, type ProtectedCookieOptions, type SetOptions } from "./store.js";

export type { ProtectedCookieOptions, SetOptions } from "./store.js";

/** A cookie that holds `Data`, written from a value of the type `Input`. */
export interface ProtectedCookie<Data, Input = Data> {
  /**
   * Extracts the data. Rejects if the cookie is missing, forged or expired, or its schema refuses the data: with
   * 401 for a session, and 400 for a signed cookie. The error reply clears a cookie that was refused.
   *
   * @example (route`GET /me` & session.read()).map(({ userId }) => users.get(userId))
   */
  read(): Filter<[Data]>;
  /**
   * Extracts the result of `lookup`, sync or async, for the data. Also refuses the cookie if that is `undefined`,
   * `null`, `false` or `""`. `lookup` may return a rejection, which leaves the cookie in place.
   *
   * @example session.read(({ userId }) => users.get(userId))
   */
  read<R>(lookup: (data: Data) => R): Filter<[Verified<R>]>;

  /**
   * Resolves to `reply` with the cookie set. Throws if the schema refuses `data`, or if the cookie would be larger
   * than browsers accept.
   *
   * @example session.set(redirect("/", 303), { userId: user.id })
   */
  readonly set: <R extends Reply>(reply: R, data: Input, options?: SetOptions) => Promise<R>;

  /**
   * Returns `reply` with a header that makes the browser delete the cookie. A copy stays valid until it expires.
   *
   * @example session.clear(redirect("/", 303))
   */
  readonly clear: <R extends Reply>(reply: R) => R;
}

/**
 * A session that is stored in an encrypted cookie, which the client can neither read nor change. Needs the
 * package jose.
 *
 * @example const session = cookieSession("session", { secret, data: schema<{ userId: number }>() });
 */
export function cookieSession<S extends Schema>(
  name: string,
  options: ProtectedCookieOptions<S>,
): ProtectedCookie<OutputOf<S>, StoredOf<S>> {
  const source = fromCookie("cookieSession", name, undefined);
  const { reader, set, clear } = storeOf("cookieSession", "encrypted", name, options);
  return {
    read: (...args: unknown[]) =>
      authenticating<never>(
        source,
        reader((detail) => unauthorized(detail, source.challenge), args),
      ),
    set,
    clear,
  };
}

/**
 * A cookie that the client can read but not change. Needs the package jose. OpenAPI lists it as a parameter, not as
 * a security scheme.
 *
 * @example const cart = signedCookie("cart", { secret, data: schema<string[]>() });
 */
export function signedCookie<S extends Schema>(
  name: string,
  options: ProtectedCookieOptions<S>,
): ProtectedCookie<OutputOf<S>, StoredOf<S>> {
  const { find } = fromCookie("signedCookie", name, undefined);
  const { reader, set, clear } = storeOf("signedCookie", "signed", name, options);
  const absent = missing("cookie", name);
  return {
    read(...args: unknown[]) {
      const open = reader((detail) => reject(400, detail), args);
      return extractor<never>(
        (exchange) => {
          const value = find(exchange);
          return typeof value === "string" ? open(value) : absent;
        },
        { input: { kind: "cookie", name, parser: String }, rejects: [400] },
      );
    },
    set,
    clear,
  };
}
