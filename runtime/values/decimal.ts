export const INTEGER = /^-?\d+$/;
const DECIMAL = /^-?(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** Fast path for 1 to 15 plain digits. Much cheaper than a regular expression followed by `Number`. */
export function parseDigits(text: string): number | undefined {
  if (text.length === 0 || text.length > 15) return undefined;
  let value = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 0x30;
    if (digit < 0 || digit > 9) return undefined;
    value = value * 10 + digit;
  }
  return value;
}

/** Parses a finite decimal number. */
export function parseDecimal(text: string): number | undefined {
  const usual = parseDigits(text);
  if (usual !== undefined) return usual;
  const value = DECIMAL.test(text) ? Number(text) : NaN;
  if (!Number.isFinite(value)) return undefined;
  // An integer is often an identifier, and rounding would turn it into a different one.
  const rounded = !Number.isSafeInteger(value) && INTEGER.test(text) && BigInt(value) !== BigInt(text);
  return rounded ? undefined : value;
}
