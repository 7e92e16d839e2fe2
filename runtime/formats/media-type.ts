// The Content-Type header (RFC 9110, section 8.3).

export interface MediaType {
  /** The type and subtype in lower case, such as `application/json`. */
  readonly essence: string;
  readonly charset: string | undefined;
}

/** Matches one parameter. A quoted value is matched whole, so a semicolon inside it is not a separator. */
const PARAMETER = /;[ \t]*([^=;]*)(?:=(?:"((?:[^"\\]|\\.)*)"|([^;]*)))?/g;

/** `undefined` where the header is absent or blank. */
export function parseMediaType(header: string | undefined): MediaType | undefined {
  if (!header) return undefined;
  const semicolon = header.indexOf(";");
  if (semicolon < 0) return { essence: header.toLowerCase(), charset: undefined };
  const essence = header.slice(0, semicolon).trim().toLowerCase();
  return { essence, charset: mediaParameter(header, "charset")?.trim() || undefined };
}

/** The unquoted value of the first parameter named `wanted`, which must be in lower case. */
export function mediaParameter(header: string, wanted: string): string | undefined {
  for (const [, name, quoted, bare] of header.matchAll(PARAMETER)) {
    if (name?.trim().toLowerCase() === wanted) return quoted?.replace(/\\(.)/g, "$1") ?? bare?.trim();
  }
  return undefined;
}
