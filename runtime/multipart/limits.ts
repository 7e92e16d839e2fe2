import { usageError } from "../usage/usage-error.js";

/** Limits within a multipart body. Exceeding one is a 413. `body.limit` sets the limit for the whole body. */
export interface MultipartOptions {
  /** The maximum size of one file, in bytes. By default, only the limit for the whole body applies. */
  readonly maxFileSize?: number;
  /** The maximum size of one text field, in bytes. 1 MiB by default. */
  readonly maxFieldSize?: number;
  /** The maximum number of parts, counting fields and files. 1,000 by default. */
  readonly maxParts?: number;
}

export type Limits = Required<MultipartOptions>;

const DEFAULTS: Limits = { maxFileSize: Infinity, maxFieldSize: 1024 * 1024, maxParts: 1000 };

export function limitsOf(options: MultipartOptions = {}): Limits {
  if (typeof options !== "object" || options === null) {
    throw usageError("multipart", "a Standard Schema, or options such as { maxParts: 10 }", options);
  }
  // A misspelt limit would otherwise be silently ignored.
  const unknown = Object.keys(options).find((name) => !Object.hasOwn(DEFAULTS, name));
  if (unknown !== undefined) {
    const expected = "the options maxFileSize, maxFieldSize and maxParts (body.limit sets the total size)";
    throw usageError("multipart", expected, unknown);
  }
  const limit = (name: keyof Limits): number => {
    const value = options[name] ?? DEFAULTS[name];
    if (value === Infinity || (Number.isSafeInteger(value) && value >= 0)) return value;
    throw usageError("multipart", `${name} as a whole number, or Infinity`, value);
  };
  return {
    maxFileSize: limit("maxFileSize"),
    maxFieldSize: limit("maxFieldSize"),
    maxParts: limit("maxParts"),
  };
}
