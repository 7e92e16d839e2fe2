// Inlay hints and semantic tokens, without those that describe generated text.
import { InlayHintKind, type InlayHint, type SemanticTokens } from "vscode-languageserver-protocol";
import { rangesToSource } from "./ranges";
import { forward, type Handler } from "./request";

/** A token is five numbers: line and column, each relative to the token before, then length, type and modifiers. */
const TOKEN_SIZE = 5;

export const inlayHints: Handler = (request) =>
  forward<InlayHint[]>(request, (hints, maps) => {
    const { uri = "" } = request;
    const map = maps(uri);
    return hints.flatMap((hint) => {
      // A parameter's name follows the call's parenthesis or comma, and a type follows what it is the type of.
      if (map?.followsGenerated(hint.position)) return [];
      const moved = rangesToSource({ ...hint, textEdits: map ? undefined : hint.textEdits }, uri, maps);
      if (!map || hint.kind === InlayHintKind.Parameter) return [moved];
      const end = map.rewritten.sourceEnd(map.target.offsetAt(hint.position));
      return [{ ...moved, position: map.source.positionAt(end) }];
    });
  });

export const semanticTokens: Handler = (request) =>
  forward<SemanticTokens>(request, (tokens, maps) => {
    const map = maps(request.uri ?? "");
    if (!map) return tokens;
    const data: number[] = [];
    let read = { line: 0, character: 0 };
    let written = read;
    for (let index = 0; index < tokens.data.length; index += TOKEN_SIZE) {
      const [lines = 0, columns = 0, length = 0, ...kind] = tokens.data.slice(index, index + TOKEN_SIZE);
      read = { line: read.line + lines, character: lines > 0 ? columns : read.character + columns };
      const start = map.exactSource({
        start: read,
        end: { ...read, character: read.character + length },
      })?.start;
      if (!start) continue;
      const below = start.line - written.line;
      data.push(below, below > 0 ? start.character : start.character - written.character, length, ...kind);
      written = start;
    }
    return { data };
  });
