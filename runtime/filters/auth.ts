import { extractor } from "../combinators/tree-filter.js";
import { whenReady } from "../async/thenable.js";
import type { Filter } from "../combinators/filter.js";
import { checkFunction, checkOptions, usageError } from "../usage/usage-error.js";
import { Rejection } from "../errors/rejection.js";
import type { Accepted } from "../values/values.js";
import { UTF_8 } from "../formats/charset.js";

export interface AuthOptions {
  /** Names the protected area in the challenge. "api" by default. */
  readonly realm?: string;
}

/** The result type of a `verify` function that accepts the credentials. */
type Verified<R> = Exclude<Accepted<R>, undefined | null | false | "" | void>;

const AUTHORIZATION = /^(\S+)[ \t]*(.*)$/;
const BASE64 = /^[A-Za-z0-9+/]+={0,2}$/;

function challengeOf(scheme: string, where: string, options: AuthOptions): string {
  const { realm = "api" } = checkOptions(where, options, ["realm"]);
  if (typeof realm !== "string" || !/^[ -~]*$/.test(realm))
    throw usageError(where, "a realm in ASCII", realm);
  return `${scheme} realm="${realm.replace(/["\\]/g, "\\$&")}"`;
}

function unauthorized(detail: string, challenge: string, absent = false): Rejection {
  return new Rejection(401, { detail, challenges: [challenge], absent });
}

/** The credentials after `scheme`, or `undefined` if the header uses another scheme. */
function credentialsIn(header: string, scheme: string): string | undefined {
  const start = scheme.length + 1;
  const isUsual = header[start - 1] === " " && header.charCodeAt(start) > 0x20 && header.startsWith(scheme);
  if (isUsual) return header.slice(start);
  const [, given, credentials = ""] = AUTHORIZATION.exec(header) ?? [];
  return given?.toLowerCase() === scheme.toLowerCase() ? credentials : undefined;
}

/** A filter that calls `check` with the credentials from an Authorization header with this scheme. */
function authorizing<V>(
  scheme: "Bearer" | "Basic",
  challenge: string,
  refused: Rejection,
  check: (credentials: string) => unknown,
): Filter<[V]> {
  const absent = unauthorized(`Send the header Authorization with the scheme ${scheme}.`, challenge, true);
  const wanted = scheme === "Bearer" ? "bearer" : "basic";
  const judge = (verdict: unknown): unknown => {
    if (verdict instanceof Error) throw verdict;
    // "" fails, because `name && check(name)` returns it for an empty name. Zero passes, since it may be a
    // user id.
    return verdict || verdict === 0 || verdict === 0n ? verdict : refused;
  };
  return extractor(
    ({ request }) => {
      const credentials = credentialsIn(request.headerValue("authorization") ?? "", scheme);
      return credentials === undefined ? absent : whenReady(check(credentials), judge);
    },
    { input: { kind: "auth", scheme: wanted }, rejects: [401] },
  );
}

/** Filters that read the Authorization header. */
export const auth = {
  /**
   * Extracts the result of `verify`, sync or async, for a bearer token. Rejects with 401 and a challenge if
   * there is no token, or if `verify` returns `undefined`, `null`, `false` or `""`. `verify` may also return
   * a rejection.
   *
   * @example auth.bearer((token) => sessions.get(token))
   */
  bearer<R>(verify: (token: string) => R, options: AuthOptions = {}): Filter<[Verified<R>]> {
    checkFunction("auth.bearer", verify);
    const challenge = challengeOf("Bearer", "auth.bearer", options);
    const invalid = `${challenge}, error="invalid_token"`;
    const empty = unauthorized("The bearer token is empty.", invalid);
    return authorizing(
      "Bearer",
      challenge,
      unauthorized("The bearer token is not valid.", invalid),
      (token) => (token === "" ? empty : verify(token)),
    );
  },

  /**
   * Extracts the result of `verify`, sync or async, for a user name and password. Rejects with 401 and a
   * challenge if they are missing, or if `verify` returns `undefined`, `null`, `false` or `""`.
   *
   * @example auth.basic((name, password) => users.logIn(name, password))
   */
  basic<R>(verify: (name: string, password: string) => R, options: AuthOptions = {}): Filter<[Verified<R>]> {
    checkFunction("auth.basic", verify);
    const challenge = `${challengeOf("Basic", "auth.basic", options)}, charset="UTF-8"`;
    const malformed = unauthorized('The Basic credentials are not "name:password" in base64.', challenge);
    const refused = unauthorized("The user name or password is not right.", challenge);
    return authorizing("Basic", challenge, refused, (encoded) => {
      const bytes = Buffer.from(BASE64.test(encoded) ? encoded : "", "base64");
      // Some clients, such as Python's requests and a page's btoa, still send Latin-1.
      const text = UTF_8.decode(bytes) ?? bytes.toString("latin1");
      const colon = text.indexOf(":");
      return colon < 0 ? malformed : verify(text.slice(0, colon), text.slice(colon + 1));
    });
  },
};
