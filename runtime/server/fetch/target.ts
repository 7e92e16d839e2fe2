// Finds the request target in the URL of a web `Request`. It builds no `URL`, and reads a header only where it must.

const { Bun } = globalThis as { Bun?: { version: string; semver?: { order(a: string, b: string): number } } };

/** `Bun.serve` leaves a malformed `Host` out of the URL. 1.4.4 is the earliest version for which that was tested. */
const SERVER_CHECKS_HOST = (Bun?.semver?.order(Bun.version, "1.4.4") ?? -1) >= 0;

/** `isFromRuntime` is false if an adapter may have built the URL. */
export function targetOf(native: Request, isFromRuntime: boolean): string {
  const { url } = native;
  const target = url.startsWith("/") ? url : afterAuthority(url, native, isFromRuntime && SERVER_CHECKS_HOST);
  const fragment = target.indexOf("#");
  return fragment < 0 ? target : target.slice(0, fragment);
}

/**
 * Deno joins `Host` and the target without validation, so `Host: a/admin?` could select a path that no proxy
 * checked. Returns the whole URL if its form is unusual, for `Incoming` to split.
 */
function afterAuthority(url: string, native: Request, isHostChecked: boolean): string {
  const start = url.indexOf("://") + 3;
  const slash = url.indexOf("/", start);
  if (start < 3 || slash < 0) return url;
  const isPlain = !precedes("?", url, slash) && !precedes("#", url, slash);
  // The target brings a slash of its own, so a URL that has only one has none from `Host`.
  if (isPlain && (isHostChecked || !url.includes("/", slash + 1))) return url.slice(slash);
  const host = native.headers.get("host") ?? "";
  const mayBeJoined = !isPlain || start + host.length > slash;
  if (mayBeJoined && /[/?#]/.test(host) && url.startsWith(`${host}/`, start))
    return url.slice(start + host.length);
  return isPlain ? url.slice(slash) : url;
}

function precedes(character: string, text: string, index: number): boolean {
  const found = text.indexOf(character);
  return found >= 0 && found < index;
}
