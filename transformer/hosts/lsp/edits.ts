// Moves the compiler's edits to the user's texts. One that replaces or mentions generated text has no counterpart.
import type { TextEdit, WorkspaceEdit } from "vscode-languageserver-protocol";
import { isSyntaxCopy } from "./syntax";
import type { TextMap, TextMaps } from "./text-map";

type MoveEdits = (edits: readonly TextEdit[], map: TextMap) => TextEdit[] | undefined;

/** Moves all of the edits or none, since they may depend on each other. */
export const moveEdits: MoveEdits = (edits, map) => {
  const { generatedName } = map;
  const moved: TextEdit[] = [];
  for (const edit of edits) {
    const range = map.exactSource(edit.range);
    if (!range || (generatedName && edit.newText.split(/[^\w$]+/).includes(generatedName))) return undefined;
    moved.push({ ...edit, range });
  }
  return moved;
};

/** Lowering repeats a template's tag and an assignment's target. Renaming the written one is enough. */
export const moveRenames: MoveEdits = (edits, map) =>
  edits.flatMap((edit) => {
    const range = map.exactSource(edit.range);
    return range ? [{ ...edit, range }] : [];
  });

/** Gives nothing if `move` does so for any file. */
export function moveWorkspaceEdit(
  edit: WorkspaceEdit,
  maps: TextMaps,
  move: MoveEdits,
): WorkspaceEdit | undefined {
  let isWhole = true;
  const moveIn = (uri: string, edits: TextEdit[]): TextEdit[] => {
    const map = maps(uri);
    const moved = map ? move(edits, map) : edits;
    isWhole &&= moved !== undefined;
    return moved ?? [];
  };
  const changes =
    edit.changes &&
    Object.fromEntries(
      Object.entries(edit.changes).flatMap(([uri, edits]) =>
        isSyntaxCopy(uri) ? [] : [[uri, moveIn(uri, edits)]],
      ),
    );
  const documentChanges = edit.documentChanges?.flatMap(
    (change): NonNullable<WorkspaceEdit["documentChanges"]> => {
      if (!("textDocument" in change)) return [change];
      const { uri } = change.textDocument;
      if (isSyntaxCopy(uri)) return [];
      // The compiler's version numbers are not the editor's.
      return [{ textDocument: { uri, version: null }, edits: moveIn(uri, change.edits as TextEdit[]) }];
    },
  );
  return isWhole ? { ...edit, changes, documentChanges } : undefined;
}
