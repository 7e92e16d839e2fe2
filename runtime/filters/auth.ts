import { whenReady } from "../async/thenable.js";
import type { Filter } from "../combinators/filter.js";
import { checkFunction, checkOptions } from "../usage/usage-error.js";
import { UTF_8 } from "../formats/charset.js";
import {
  authenticating,
  fromAuthorization,
  fromCookie,
  fromHeader,
  fromQuery,
  invalidToken,
  unauthorized,
  verdictOf,
  type Verified,
} from "./credentials.js";

export interface AuthOptions {
  /** Names the protected area in the challenge. "api" by default. */
  readonly realm?: string;
}

export interface BearerOptions extends AuthOptions {
  /** The word before the token in the Authorization header, in any letter case. "Bearer" by default. */
  readonly scheme?: string;
}

/** Names the one header, query key or cookie that holds the key. */
export type ApiKeyOptions = AuthOptions &
  (
    | { readonly header: string; readonly query?: never; readonly cookie?: never }
    | { readonly query: string; readonly header?: never; readonly cookie?: never }
    | { readonly cookie: string; readonly header?: never; readonly query?: never }
  );

const BASE64 = /^[A-Za-z0-9+/]+={0,2}$/;
const KEY_SOURCES = { header: fromHeader, query: fromQuery, cookie: fromCookie };
const KEY_PLACES = ["header", "query", "cookie"] as const;

/** Filters that read credentials. With `.optional()` they accept a request that has none, but not wrong ones. */
export const auth = {
  /**
   * Extracts the result of `verify`, sync or async, for a bearer token. Rejects with 401 and a challenge if
   * there is no token, or if `verify` returns `undefined`, `null`, `false` or `""`. `verify` may also return
   * a rejection.
   *
   * @example auth.bearer((token) => sessions.get(token), { scheme: "Token" })
   */
  bearer<R>(verify: (token: string) => R, options: BearerOptions = {}): Filter<[Verified<R>]> {
    checkFunction("auth.bearer", verify);
    const { scheme = "Bearer", realm } = checkOptions("auth.bearer", options, ["realm", "scheme"]);
    const source = fromAuthorization("auth.bearer", scheme, realm);
    const empty = invalidToken("The bearer token is empty.", source.challenge);
    const refused = invalidToken("The bearer token is not valid.", source.challenge);
    const judge = (verdict: unknown): unknown => verdictOf(verdict, refused);
    return authenticating(source, (token) => (token === "" ? empty : whenReady(verify(token), judge)));
  },

  /**
   * Extracts the result of `verify`, sync or async, for a user name and password. Rejects with 401 and a
   * challenge if they are missing, or if `verify` returns `undefined`, `null`, `false` or `""`.
   *
   * @example auth.basic((name, password) => users.logIn(name, password))
   */
  basic<R>(verify: (name: string, password: string) => R, options: AuthOptions = {}): Filter<[Verified<R>]> {
    checkFunction("auth.basic", verify);
    const { realm } = checkOptions("auth.basic", options, ["realm"]);
    const source = fromAuthorization("auth.basic", "Basic", realm);
    const challenge = `${source.challenge}, charset="UTF-8"`;
    const malformed = unauthorized('The Basic credentials are not "name:password" in base64.', challenge);
    const refused = unauthorized("The user name or password is not right.", challenge);
    const judge = (verdict: unknown): unknown => verdictOf(verdict, refused);
    return authenticating({ ...source, challenge }, (encoded) => {
      const bytes = Buffer.from(BASE64.test(encoded) ? encoded : "", "base64");
      // Some clients, such as Python's requests and a page's btoa, still send Latin-1.
      const text = UTF_8.decode(bytes) ?? bytes.toString("latin1");
      const colon = text.indexOf(":");
      return colon < 0 ? malformed : whenReady(verify(text.slice(0, colon), text.slice(colon + 1)), judge);
    });
  },

  /**
   * Extracts the result of `verify`, sync or async, for a key in a header, the query or a cookie. Rejects with
   * 401 if the key is missing or empty, or if `verify` returns `undefined`, `null`, `false` or `""`.
   *
   * @example auth.apiKey((key) => clients.get(key), { header: "x-api-key" })
   */
  apiKey<R>(verify: (key: string) => R, options: ApiKeyOptions): Filter<[Verified<R>]> {
    checkFunction("auth.apiKey", verify);
    checkOptions("auth.apiKey", options, [...KEY_PLACES, "realm"]);
    const places = KEY_PLACES.filter((each) => options[each] !== undefined);
    const [place] = places;
    if (!place || places.length > 1) {
      throw new TypeError(
        `auth.apiKey expects one of the options header, query and cookie, but got ${places.join(" and ") || "none"}. ` +
          "To accept a key in several places, join several filters with |.",
      );
    }
    const source = KEY_SOURCES[place]("auth.apiKey", options[place]!, options.realm);
    const empty = unauthorized("The API key is empty.", source.challenge);
    const refused = unauthorized("The API key is not valid.", source.challenge);
    const judge = (verdict: unknown): unknown => verdictOf(verdict, refused);
    return authenticating(source, (key) => (key === "" ? empty : whenReady(verify(key), judge)));
  },
};
