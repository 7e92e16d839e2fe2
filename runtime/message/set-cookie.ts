// The Set-Cookie header (RFC 6265).
import { checkOptions, usageError } from "../usage/usage-error.js";

export interface CookieOptions {
  /** Seconds until it expires. With neither this nor `expires`, it lasts until the browser closes. */
  readonly maxAge?: number;
  readonly expires?: Date;
  /** "/" by default. */
  readonly path?: string;
  readonly domain?: string;
  /** Hides it from scripts. True by default. */
  readonly httpOnly?: boolean;
  /** "lax" by default. */
  readonly sameSite?: "strict" | "lax" | "none";
  /**
   * Sends it over HTTPS only. Defaults to true if browsers would otherwise refuse the cookie. They require it for
   * `sameSite: "none"`, `partitioned`, and names that start with `__Secure-` or `__Host-`.
   */
  readonly secure?: boolean;
  readonly partitioned?: boolean;
}

const OPTIONS = ["maxAge", "expires", "path", "domain", "httpOnly", "sameSite", "secure", "partitioned"];
const SAME_SITE = new Map([
  ["strict", "Strict"],
  ["lax", "Lax"],
  ["none", "None"],
]);

/** Browsers silently drop a cookie whose name and value are longer. */
const MAX_BYTES = 4096;

/**
 * More permissive than the RFC 6265 token, as browsers are. Excludes only ";", "=", control characters, and
 * leading or trailing white space.
 */
const NAME = /^(?![ \t])[\t -:<>-~\x80-\uffff]+(?<![ \t])$/;

/** Validates a cookie name and returns its header form: UTF-8 bytes, one per character. */
export function cookieName(name: string, where: string): string {
  if (typeof name === "string" && NAME.test(name)) return Buffer.from(name).toString("latin1");
  throw usageError(
    where,
    'a cookie name such as "session", with no ";", "=", control character or outer space',
    name,
  );
}

export function setCookieLine(name: string, value: string, options: CookieOptions): string {
  // Some clients drop a cookie whose name has a space or a non-ASCII character.
  if (/[^!-~]/.test(cookieName(name, "A reply")))
    throw usageError("A reply", "a cookie name of ASCII characters with no space", name);
  const where = `The cookie ${name}`;
  checkOptions(where, options, OPTIONS);
  const { maxAge, expires, path = "/", domain, httpOnly = true, sameSite = "lax", partitioned } = options;
  const needsSecure = sameSite === "none" || partitioned === true || /^__(?:secure|host)-/i.test(name);
  const { secure = needsSecure } = options;

  if (typeof value !== "string") throw usageError(where, "its value as a string", value);
  // The UTF-8 round trip replaces lone surrogates, which make encodeURIComponent throw.
  const pair = `${name}=${encodeURIComponent(Buffer.from(value).toString())}`;
  if (pair.length - 1 > MAX_BYTES)
    throw usageError(where, `at most ${MAX_BYTES} encoded bytes`, pair.length - 1);
  if (maxAge !== undefined && !Number.isSafeInteger(maxAge))
    throw usageError(where, "maxAge in whole seconds", maxAge);
  if (expires !== undefined && !(expires instanceof Date && expires.getTime() >= 0)) {
    throw usageError(where, "expires as a valid Date", expires);
  }
  if (!/^\/[!-:<-~]*$/.test(path)) throw usageError(where, 'an encoded path that starts with "/"', path);
  if (domain !== undefined && !/^[\w.-]+$/.test(domain))
    throw usageError(where, "a domain name in ASCII", domain);
  if (!SAME_SITE.has(sameSite)) throw usageError(where, 'sameSite as "strict", "lax" or "none"', sameSite);
  if (needsSecure && !secure) throw new TypeError(`${where} must be secure, or browsers will refuse it.`);
  if (/^__host-/i.test(name) && (path !== "/" || domain !== undefined)) {
    throw new TypeError(`${where} must have the path "/" and no domain, or browsers will refuse it.`);
  }

  const attributes = [
    maxAge !== undefined && `Max-Age=${maxAge}`,
    expires && `Expires=${expires.toUTCString()}`,
    domain && `Domain=${domain}`,
    `Path=${path}`,
    httpOnly && "HttpOnly",
    secure && "Secure",
    `SameSite=${SAME_SITE.get(sameSite)}`,
    partitioned && "Partitioned",
  ];
  return [pair, ...attributes.filter(Boolean)].join("; ");
}
