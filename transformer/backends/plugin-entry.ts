// Reads the `plugins` list of a tsconfig.json.
import type { Options } from "../codegen/injected-arguments";

const OUR_TRANSFORMER = /(?:^|[\\/])weft-http(?:[\\/]|$)|[\\/]dist[\\/]transformer(?:[\\/]index\.js)?$/;

type Entry = Options & { readonly transform: string };

/** Entries with only a `name` are for the editor. */
function transformersIn(plugins: unknown): Entry[] {
  if (!Array.isArray(plugins)) return [];
  return (plugins as (Partial<Entry> | null)[]).filter(
    (entry): entry is Entry => typeof entry?.transform === "string",
  );
}

/** The options in our entry. Without an entry, the defaults apply. */
export function pluginOptionsIn(plugins: unknown): Options {
  const describe = transformersIn(plugins).find(({ transform }) => OUR_TRANSFORMER.test(transform))?.describe;
  return describe === undefined ? {} : { describe };
}

/** The names of the other transformers, which only ts-patch can run. */
export function otherTransformersIn(plugins: unknown): string[] {
  return transformersIn(plugins).flatMap(({ transform }) =>
    OUR_TRANSFORMER.test(transform) ? [] : transform,
  );
}
