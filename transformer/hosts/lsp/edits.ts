// Moves the compiler's edits to the user's texts. One that replaces or mentions generated text has no counterpart.
import type { TextEdit, WorkspaceEdit } from "vscode-languageserver-protocol";
import { generatedName } from "../../backends/ts7/generated-name";
import { isSyntaxCopy } from "./syntax";
import type { TextMap, TextMaps } from "./text-map";

type MoveEdits = (edits: readonly TextEdit[], map: TextMap) => TextEdit[] | undefined;

const MODULE_PATH = /\b(?:from |import\(|require\()(["'])[^"'\n]*\1/g;

/** Moves all of the edits or none, since they may depend on each other. */
export const moveEdits: MoveEdits = (edits, map) => {
  const moved = moveRenames(edits, map);
  return moved?.length === edits.length ? moved : undefined;
};

/** The same, for edits that may have copied the rewritten text. A module's path may hold any word. */
export const moveFixes: MoveEdits = (edits, map) => {
  const name = generatedName(map.rewritten);
  const hasName = ({ newText }: TextEdit): boolean =>
    name !== undefined &&
    newText
      .replace(MODULE_PATH, " ")
      .split(/[^\w$]+/)
      .includes(name);
  return edits.some(hasName) ? undefined : moveEdits(edits, map);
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
