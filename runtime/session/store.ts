// Reads and writes one protected cookie. Sessions and signed cookies differ only in the filters built on this.
import type { Rejection } from "../errors/rejection.js";
import { verdictOf } from "../filters/credentials.js";
import { checkSeconds, toPayload } from "../jose/payload.js";
import { checkSecrets, type Secrets } from "../jose/secrets.js";
import { setCookieLine, type CookieOptions } from "../message/set-cookie.js";
import { Reply } from "../reply/reply.js";
import { checkFunction, checkOptions, usageError } from "../usage/usage-error.js";
import { isSchema, type Schema } from "../values/schema.js";
import { codecOf, type CookieKind } from "./format.js";

export interface ProtectedCookieOptions<S extends Schema> extends Omit<CookieOptions, "maxAge" | "expires"> {
  /** At least 32 random bytes. Of several, the first writes and all read. */
  readonly secret: Secrets;
  /** Checks the data and gives it its type: `schema<T>()`, or any Standard Schema. */
  readonly data: S;
  /** The seconds from each `set` until the cookie expires, for the server as well as the browser. A day by default. */
  readonly maxAge?: number;
  /** Sends it over HTTPS only. True by default. */
  readonly secure?: boolean;
}

export interface SetOptions {
  /** Replaces the cookie's `maxAge`, as for "remember me". */
  readonly maxAge?: number;
}

export interface Store {
  /** Returns a function from the cookie's value to what a filter extracts, or a rejection that `refuse` made. */
  readonly reader: (
    refuse: (detail: string) => Rejection,
    args: readonly unknown[],
  ) => (value: string) => Promise<unknown>;
  readonly set: <R extends Reply>(reply: R, data: unknown, options?: SetOptions) => Promise<R>;
  readonly clear: <R extends Reply>(reply: R) => R;
}

const OPTIONS = [
  "secret",
  "data",
  "maxAge",
  "path",
  "domain",
  "httpOnly",
  "sameSite",
  "secure",
  "partitioned",
];

/** Browsers silently drop a cookie whose name and value are longer. */
const MAX_BYTES = 4096;

function checkReply<R>(where: string, reply: R): R {
  if (reply instanceof Reply) return reply;
  throw usageError(where, 'a reply first, such as reply.json(user) or redirect("/", 303)', reply);
}

export function storeOf(
  where: string,
  kind: CookieKind,
  name: string,
  options: ProtectedCookieOptions<Schema>,
): Store {
  const {
    secret,
    data: schema,
    maxAge: lifetime = 86_400,
    secure = true,
    ...rest
  } = checkOptions(where, options, OPTIONS);
  const attributes = { ...rest, secure };
  // This also checks the name and the attributes at start-up.
  const removal = setCookieLine(name, "", { ...attributes, maxAge: 0, expires: new Date(0) });
  const codec = codecOf(kind, name, checkSecrets(where, secret, 32));
  checkSeconds(where, "maxAge", lifetime, 1);
  if (!isSchema(schema))
    throw usageError(where, "data as a Standard Schema, such as schema<Data>() or one from zod", schema);

  return {
    reader(refuse, args) {
      // An undefined `lookup` throws, since ignoring it would admit a user whom it refuses.
      const lookup =
        args.length > 0 ? checkFunction("read", args[0] as (data: unknown) => unknown) : undefined;
      // A browser would otherwise keep sending the cookie, and be refused even where it is optional.
      const clearing = (detail: string): Rejection => refuse(detail).withHeader("set-cookie", removal);
      const expired = clearing(`The cookie ${name} has expired.`);
      const invalid = clearing(`The cookie ${name} is not valid.`);
      return async (value) => {
        const decoded = await codec.decode(value);
        if (typeof decoded === "string") return decoded === "expired" ? expired : invalid;
        const result = await schema["~standard"].validate(decoded.data);
        if (result.issues) return invalid;
        return lookup ? verdictOf(await lookup(result.value), invalid) : result.value;
      };
    },
    async set(reply, data, given = {}) {
      checkReply("set", reply);
      const { maxAge = lifetime } = checkOptions("set", given, ["maxAge"]);
      checkSeconds("set", "maxAge", maxAge, 1);
      const value = await codec.encode(await toPayload(`The cookie ${name}`, schema, data), maxAge);
      const size = name.length + value.length;
      if (size > MAX_BYTES) {
        throw new RangeError(
          `The cookie ${name} would be ${size} bytes once ${kind}, and browsers drop one of more than ${MAX_BYTES}. ` +
            "Store the data on the server, and keep only its id in the cookie.",
        );
      }
      return reply.withCookie(name, value, { ...attributes, maxAge }) as typeof reply;
    },
    clear: (reply) => checkReply("clear", reply).withHeader("set-cookie", removal) as typeof reply,
  };
}
