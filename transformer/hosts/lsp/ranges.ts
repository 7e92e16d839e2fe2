// Moves every range in a message between the user's texts and the compiler's, whatever the message's type.
import { Position, Range } from "vscode-languageserver-protocol";
import type { TextMap, TextMaps } from "./text-map";

/** The fields that say which file a part of a message is about, and which range names it. */
interface Located {
  readonly uri?: string;
  readonly targetUri?: string;
  readonly from?: Located;
  readonly location?: Located;
  readonly range?: Range;
  readonly selectionRange?: Range;
  readonly targetSelectionRange?: Range;
}

/** `uri` is the file of the ranges that name none. */
export function rangesToSource<T>(value: T, uri: string | undefined, maps: TextMaps): T {
  return moveRanges(value, uri, maps, (map, range) => map.toSource(range)) as T;
}

export function rangesToTarget<T>(value: T, uri: string | undefined, maps: TextMaps): T {
  return moveRanges(value, uri, maps, (map, range) => map.toTarget(range)) as T;
}

/** Whether a location, a link, a highlight or a symbol of the compiler's names something that the user wrote. */
export function isWritten(item: Located, uri: string | undefined, maps: TextMaps): boolean {
  if (item.location) return isWritten(item.location, uri, maps);
  const range = item.targetSelectionRange ?? item.selectionRange ?? item.range;
  const file = item.targetUri ?? item.uri ?? uri;
  return !range || file === undefined || !maps(file)?.isGenerated(range.start);
}

function moveRanges(
  root: unknown,
  rootUri: string | undefined,
  maps: TextMaps,
  move: (map: TextMap, range: Range) => Range,
): unknown {
  function visit(value: unknown, uri: string | undefined): unknown {
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map((each) => visit(each, uri));
    if (Range.is(value) || Position.is(value)) {
      const map = uri === undefined ? undefined : maps(uri);
      if (!map) return value;
      return Range.is(value) ? move(map, value) : move(map, { start: value, end: value }).start;
    }
    const { uri: own, targetUri, from } = value as Located;
    const fileOf = (key: string): string | undefined =>
      key === "originSelectionRange" ? uri : (targetUri ?? own ?? from?.uri ?? uri);
    // `data` goes back to the compiler as it came.
    return Object.fromEntries(
      Object.entries(value).map(([key, each]) => [key, key === "data" ? each : visit(each, fileOf(key))]),
    );
  }
  return visit(root, rootUri);
}
