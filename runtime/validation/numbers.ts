// Exact arithmetic for `bigint` and `@multipleOf`.

/** The length is limited because parsing takes more than linear time. The plugin emits the same pattern. */
export const BIGINT_TEXT = /^-?[0-9]{1,1000}$/;

/** Converts decimal digits or a safe integer. A larger number may have been rounded, so it is refused. */
export function toBigInt(value: unknown): bigint | undefined {
  if (typeof value === "bigint") return value;
  const isExact = typeof value === "string" ? BIGINT_TEXT.test(value) : Number.isSafeInteger(value);
  return isExact ? BigInt(value as string | number) : undefined;
}

/** Compares the numbers as they are written in decimal, so 19.99 is a multiple of 0.01. */
export function isMultiple(value: number | bigint, step: number): boolean {
  if (Number.isSafeInteger(value) && Number.isSafeInteger(step)) return (value as number) % step === 0;
  const [digits, exponent] = decimalOf(value);
  const [stepDigits, stepExponent] = decimalOf(step);
  const scale = 10n ** BigInt(Math.abs(exponent - stepExponent));
  return (exponent > stepExponent ? (digits * scale) % stepDigits : digits % (stepDigits * scale)) === 0n;
}

/** Splits a number into an integer and a power of ten. */
function decimalOf(value: number | bigint): [digits: bigint, exponent: number] {
  const [mantissa = "", exponent = "0"] = String(value).split("e");
  const [whole = "", fraction = ""] = mantissa.split(".");
  return [BigInt(whole + fraction), Number(exponent) - fraction.length];
}
