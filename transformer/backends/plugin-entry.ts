// Reads the `plugins` list of a tsconfig.json.
import type { Options } from "../codegen/injected-arguments";
import { CommandError } from "./command";

const OUR_TRANSFORMER = /(?:^|[\\/])weft-http(?:[\\/]|$)|[\\/]dist[\\/]transformer(?:[\\/]index\.js)?$/;

const OPTIONS = ["replies", "describe", "generate"];
/** The keys that ts-patch and the editor read from the same entry. */
const HOST_KEYS = `name location transform transformProgram import type after afterDeclarations isEsm tsConfig
  resolvePathAliases`.split(/\s+/);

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
  return withReplies(describe === undefined ? {} : { describe }, plugins);
}

/**
 * Adds `replies` from any entry of ours, unless `options` has it. A host that passes its own options, as a loader
 * does, would otherwise send undeclared fields from a project that asks for none.
 */
export function withReplies(options: Options, plugins: unknown): Options {
  if (options.replies !== undefined || !Array.isArray(plugins)) return options;
  const entry = (plugins as (Partial<Entry & { name: string }> | null)[]).find(
    (each) => each?.replies !== undefined && OUR_TRANSFORMER.test(each.transform ?? each.name ?? ""),
  );
  return entry ? { ...options, replies: entry.replies } : options;
}

/** Our entries, whether they are for the transformer or only for the editor. */
export function ourEntriesIn(plugins: unknown): Readonly<Record<string, unknown>>[] {
  if (!Array.isArray(plugins)) return [];
  return (plugins as (Record<string, unknown> | null)[])
    .filter((entry) => entry !== null)
    .filter(({ transform, name }) =>
      [transform ?? name].some((id) => typeof id === "string" && OUR_TRANSFORMER.test(id)),
    );
}

/** A misspelt `replies` would otherwise send undeclared fields with no warning. */
export function refuseUnknownOptions(plugins: unknown): void {
  for (const entry of ourEntriesIn(plugins)) {
    const unknown = Object.keys(entry).find((key) => !OPTIONS.includes(key) && !HOST_KEYS.includes(key));
    if (unknown === undefined) continue;
    throw new CommandError(
      `weft-http/transformer has no option "${unknown}". Its options are ${OPTIONS.join(", ")}. ` +
        'Correct or remove it in "plugins".',
    );
  }
}

/** Only ts-patch can run other transformers, and a build without them would be wrong. */
export function refuseOtherTransformers(plugins: unknown): void {
  const other = transformersIn(plugins).find(({ transform }) => !OUR_TRANSFORMER.test(transform));
  if (!other) return;
  throw new CommandError(
    `weft-http cannot run the transformer "${other.transform}" in "plugins". ` +
      "Remove it, or build with tspc on TypeScript 5 or 6.",
  );
}
