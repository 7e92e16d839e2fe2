import { NEVER_REJECTS } from "../tree/metadata.js";
import { extractor } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";

/**
 * Extracts a signal that aborts when the client leaves before the answer is complete, when a `timeout`
 * around this filter expires, or when `close` ends its event stream. Never rejects.
 *
 * @example (route`GET /weather` & signal()).map((signal) => fetch(upstream, { signal }))
 */
export function signal(): Filter<[AbortSignal]> {
  return extractor(({ request, scope }) => (scope.deadline ?? request).signal, NEVER_REJECTS);
}
