// Completion: the keywords of templates from here, and everything else from the compiler.
import {
  CompletionItemKind,
  type CompletionItem,
  type CompletionList,
  type Position,
} from "vscode-languageserver-protocol";
import { pathToFileURL } from "node:url";
import { notationOf } from "../../analyze/recognize";
import { generatedName } from "../../backends/ts7/generated-name";
import { keywordsAt } from "../editor/notation-text";
import { cursorAt } from "./cursor";
import { moveEdits } from "./edits";
import { rangesToSource } from "./ranges";
import { forward, type Handler, type Request } from "./request";
import { TextMap, type Text } from "./text-map";

export const completion: Handler = async (request) => {
  const keywords = await keywordsFor(request);
  if (keywords) return () => keywords;
  const { uri = "" } = request;
  return forward<CompletionList | CompletionItem[]>(request, (result, maps) => {
    const map = maps(uri);
    if (!map) return result;
    const list = Array.isArray(result) ? { isIncomplete: false, items: result } : result;
    const { position } = request.params;
    const name = position && isAfterDot(map.source, position) ? undefined : generatedName(map.rewritten);
    // A property, or another module's export, may have the same name. The latter has a source to import it from.
    const isGenerated = ({ label, kind, data }: CompletionItem): boolean =>
      label === name &&
      kind === CompletionItemKind.Variable &&
      !(data as { source?: string } | undefined)?.source;
    return {
      ...list,
      itemDefaults: rangesToSource(list.itemDefaults, uri, maps),
      items: list.items.flatMap((item) => (isGenerated(item) ? [] : (moveItem(item, map) ?? []))),
    };
  });
};

/** The item's own edit is already at the user's position. The compiler adds the edits for an import. */
export const resolveCompletion: Handler = async ({ compiler, method, params, token }) => {
  const item = params as CompletionItem;
  const { fileName } = (item.data ?? {}) as { fileName?: string };
  // A keyword of ours has no data, and nothing to add.
  if (fileName === undefined) return () => item;
  const map = (await compiler.maps())(pathToFileURL(fileName).href);
  const answer = compiler.ask<CompletionItem>(
    method,
    map ? { ...item, additionalTextEdits: undefined } : item,
    token,
  );
  return async () => {
    const resolved = await answer;
    if (!map) return resolved;
    const added = resolved.additionalTextEdits && moveEdits(resolved.additionalTextEdits, map);
    return { ...resolved, textEdit: item.textEdit, additionalTextEdits: added ?? item.additionalTextEdits };
  };
};

async function keywordsFor(request: Request): Promise<CompletionList | undefined> {
  const { compiler, document, params } = request;
  // Text that the compiler still has is not that of a lowered template. Knowing this saves a parse.
  const patched = document?.isPatched ? document.rewritten : undefined;
  if (patched && params.position && TextMap.of(patched).cursor(params.position)) return undefined;
  const cursor = cursorAt(request);
  if (cursor?.candidate.kind !== "template") return undefined;
  const { source, position, subexpressions, index } = cursor;
  let notation = cursor.lowered?.notation;
  if (!notation) {
    // A half-typed template is not lowered, so only the type of its tag tells what it is.
    const resolved = await compiler.resolve(document);
    const located = resolved?.file.candidates[index];
    if (!resolved || located?.kind !== "template") return undefined;
    const checker = resolved.program.program.getChecker("recognition");
    notation = notationOf(compiler.session.modules.ts, checker, located.tag);
  }
  const found = notation && keywordsAt(source.text, position, notation, subexpressions);
  if (!found) return undefined;
  const range = source.rangeOf(found.span);
  const items = found.keywords.map(({ name, sortText }) => {
    return { label: name, kind: CompletionItemKind.Keyword, sortText, textEdit: { range, newText: name } };
  });
  return { isIncomplete: false, items };
}

/** Whether the word that ends at `position` is a member's name. */
function isAfterDot(source: Text, position: Position): boolean {
  const line = source.text.slice(source.offsetAt({ ...position, character: 0 }), source.offsetAt(position));
  return /(?<!\.)\.[\w$]*$/.test(line);
}

/** Gives nothing for an item whose edits touch generated text. */
function moveItem(item: CompletionItem, map: TextMap): CompletionItem | undefined {
  const { textEdit, additionalTextEdits } = item;
  const moved = { ...item, additionalTextEdits: additionalTextEdits && moveEdits(additionalTextEdits, map) };
  if (additionalTextEdits && !moved.additionalTextEdits) return undefined;
  if (!textEdit) return moved;
  if ("range" in textEdit) {
    const range = map.exactSource(textEdit.range);
    return range && { ...moved, textEdit: { ...textEdit, range } };
  }
  const [insert, replace] = [map.exactSource(textEdit.insert), map.exactSource(textEdit.replace)];
  return insert && replace && { ...moved, textEdit: { ...textEdit, insert, replace } };
}
