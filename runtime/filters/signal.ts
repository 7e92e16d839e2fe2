import { NEVER_REJECTS } from "../tree/metadata.js";
import { extractor } from "../combinators/tree-filter.js";
import type { Filter } from "../combinators/filter.js";

/**
 * Extracts a signal that aborts when the client disconnects before the reply is complete, when an enclosing
 * `timeout` expires, or when `close` ends the request's event stream. Never rejects.
 *
 * @example (route`GET /weather` & signal()).map((signal) => fetch(upstream, { signal }))
 */
export function signal(): Filter<[AbortSignal]> {
  return extractor(({ request, scope }) => (scope.deadline ?? request).signal, NEVER_REJECTS);
}
