// Merges the documentation of several routes that form one operation.
import type { Doc } from "../tree/doc.js";
import type { Route } from "../tree/routes.js";
import { parameterNames } from "../tree/template.js";
import { docOf, type Outline } from "./outline.js";

/** A route's `Doc`, with its path parameters renamed to the `names` in the document's path template. */
function withParameterNames({ parts, summary }: Route<Outline>, names: readonly string[]): Doc {
  const doc = docOf(summary);
  const own = parameterNames(parts);
  const entries = Object.entries(doc.parameters ?? {}).map(
    ([name, text]) => [names[own.indexOf(name)] ?? name, text] as const,
  );
  return { ...doc, parameters: Object.fromEntries(entries) };
}

/** The first route to set a field wins, and tags are combined. It is deprecated only if all its routes are. */
export function mergedDoc(routes: readonly Route<Outline>[], names: readonly string[]): Doc {
  return routes
    .map((route) => withParameterNames(route, names))
    .reduce((first, next) => ({
      operationId: first.operationId ?? next.operationId,
      summary: first.summary ?? next.summary,
      description: first.description ?? next.description,
      deprecated: first.deprecated && next.deprecated,
      tags: [...new Set([...(first.tags ?? []), ...(next.tags ?? [])])],
      parameters: { ...next.parameters, ...first.parameters },
      responses: { ...next.responses, ...first.responses },
    }));
}
