// Remaps a source map from the rewritten text to the original source.
import { decode, encode } from "@jridgewell/sourcemap-codec";
import type { RewrittenText } from "./edits";
import { Lines } from "./lines";

interface SourceMap {
  mappings: string;
  sourcesContent?: string[];
}

const INLINE_MAP = /(?<=^\/\/# sourceMappingURL=data:application\/json;base64,)[\w+/=]+(?=\s*(?![^]))/m;

/** `json` is the map of one output file, whose only source is `rewritten`. */
export function remapSourceMap(json: string, rewritten: RewrittenText): string {
  const map = JSON.parse(json) as SourceMap;
  const [from, to] = [new Lines(rewritten.text), new Lines(rewritten.source)];
  const lines = decode(map.mappings);
  for (const segment of lines.flat()) {
    if (segment.length === 1) continue;
    const { line, character } = to.positionAt(rewritten.sourceStart(from.offsetAt(segment[2], segment[3])));
    segment[2] = line;
    segment[3] = character;
  }
  map.mappings = encode(lines);
  if (map.sourcesContent) map.sourcesContent = [rewritten.source];
  return JSON.stringify(map);
}

/** Remaps the inline source map of `code`. Code without one is returned unchanged. */
export function remapInlineSourceMap(code: string, rewritten: RewrittenText): string {
  return code.replace(INLINE_MAP, (encoded) =>
    Buffer.from(remapSourceMap(Buffer.from(encoded, "base64").toString(), rewritten)).toString("base64"),
  );
}
