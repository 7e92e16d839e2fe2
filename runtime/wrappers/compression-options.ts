// Validates the options of `compression` and applies their defaults.
import { isFilter } from "../combinators/tree-filter.js";
import { isThenable } from "../async/thenable.js";
import { checkFunction, checkOptions, usageError } from "../usage/usage-error.js";
import { encoderOf, LEVELS, type Coding, type Encoder } from "./compression-codings.js";

export interface CompressionOptions {
  /**
   * Smaller bodies are not compressed. 1,024 bytes by default. A stream of unknown length counts as large. The
   * threshold does not apply if the client refuses `identity`.
   */
  readonly threshold?: number;
  /** The codings to offer, in order of preference. `["br", "gzip", "deflate"]` by default. */
  readonly encodings?: readonly ("br" | "gzip" | "deflate")[];
  /** Compression levels: 0 to 11 for `br` (4 by default), and 0 to 9 for the others (6 by default). */
  readonly levels?: { readonly br?: number; readonly gzip?: number; readonly deflate?: number };
  /**
   * Whether to compress a media type, which is passed in lower case and without parameters. Return `undefined` for
   * the default, which compresses text, JSON, XML, JavaScript, WebAssembly and the like.
   */
  readonly compressible?: (type: string) => boolean | undefined;
}

export interface Settings {
  readonly threshold: number;
  readonly encodings: readonly Coding[];
  readonly encoders: Readonly<Record<Coding, Encoder>>;
  readonly compressible: (type: string) => boolean;
}

const CODINGS: readonly Coding[] = ["br", "gzip", "deflate"];

const TEXTUAL = /^text\/|[/+](?:json|json-seq|xml|yaml)$/;
const OTHER_COMPRESSIBLE = new Set([
  "application/graphql",
  "application/javascript",
  "application/jsonl",
  "application/postscript",
  "application/rtf",
  "application/sql",
  "application/toml",
  "application/vnd.ms-fontobject",
  "application/wasm",
  "application/x-javascript",
  "application/x-ndjson",
  "application/x-sh",
  "application/x-tar",
  "application/x-www-form-urlencoded",
  "font/otf",
  "font/ttf",
  "image/bmp",
  "image/vnd.microsoft.icon",
  "image/x-icon",
]);

export function settingsOf(options: CompressionOptions): Settings {
  if (isFilter(options))
    throw usageError("compression", "to be called, as in api.with(compression())", options);
  checkOptions("compression", options, ["threshold", "encodings", "levels", "compressible"]);
  const { threshold = 1024, encodings = CODINGS, levels = {}, compressible } = options;
  if (!Number.isSafeInteger(threshold) || threshold < 0) {
    throw usageError("The option threshold", "a number of bytes, such as 1024", threshold);
  }
  if (!Array.isArray(encodings) || encodings.length === 0) {
    throw usageError("The option encodings", 'a list of at least one coding, such as ["gzip"]', encodings);
  }
  if (typeof levels !== "object" || levels === null) {
    throw usageError("The option levels", "a level for each coding, such as { br: 5 }", levels);
  }
  for (const name of Object.keys(levels)) checkCoding("The option levels", name);
  if (compressible !== undefined) checkFunction("The option compressible", compressible);

  return {
    threshold,
    encodings: encodings.map((name) => checkCoding("The option encodings", name)),
    encoders: {
      br: encoderAt("br", levels.br),
      gzip: encoderAt("gzip", levels.gzip),
      deflate: encoderAt("deflate", levels.deflate),
    },
    compressible: (type) => {
      const verdict = compressible?.(type);
      // A promise is truthy, so it would be treated as `true`.
      if (isThenable(verdict))
        throw usageError("The option compressible", "a function that is not async", verdict);
      return verdict ?? (TEXTUAL.test(type) || OTHER_COMPRESSIBLE.has(type));
    },
  };
}

function checkCoding(where: string, name: unknown): Coding {
  const coding = CODINGS.find((each) => each === name);
  if (!coding) throw usageError(where, 'the codings "br", "gzip" and "deflate"', name);
  return coding;
}

function encoderAt(coding: Coding, level: number = LEVELS[coding].usual): Encoder {
  const { most } = LEVELS[coding];
  if (Number.isInteger(level) && level >= 0 && level <= most) return encoderOf(coding, level);
  throw usageError(`The option levels.${coding}`, `a whole number from 0 to ${most}`, level);
}
