// The Accept-Encoding header (RFC 9110, section 12.5.3).
import { trimHeaderText } from "./header-text.js";

export interface Choice<Coding> {
  readonly coding: Coding;
  /** Whether the client refuses an uncompressed body. */
  readonly required: boolean;
}

const ENTRY = /^([^ \t;]+)(?:[ \t]*;[ \t]*q=([01](?:\.\d*)?|\.\d+))?$/;

/** Malformed entries are ignored, so they enable no coding. */
function weightsOf(header: string): Map<string, number> {
  const weights = new Map<string, number>();
  for (const entry of header.toLowerCase().split(",")) {
    const [, name, weight = "1"] = ENTRY.exec(trimHeaderText(entry)) ?? [];
    if (name !== undefined) weights.set(name === "x-gzip" ? "gzip" : name, Number(weight));
  }
  return weights;
}

/** The client's preferred coding in `offered`, the earliest on a tie. `undefined` if it prefers no compression. */
export function chooseCoding<Coding extends string>(
  header: string | undefined,
  offered: readonly Coding[],
): Choice<Coding> | undefined {
  if (!header) return undefined;
  const weights = weightsOf(header);
  const others = weights.get("*");
  let coding: Coding | undefined;
  let best = 0;
  for (const candidate of offered) {
    const weight = weights.get(candidate) ?? others ?? 0;
    if (weight > best) [coding, best] = [candidate, weight];
  }
  const identity = weights.get("identity") ?? others;
  if (coding === undefined || (identity ?? 0) > best) return undefined;
  return { coding, required: identity === 0 };
}
