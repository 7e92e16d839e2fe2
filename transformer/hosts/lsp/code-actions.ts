// Code actions. One that would edit or copy generated text is not offered.
import type { CodeAction } from "vscode-languageserver-protocol";
import { moveFixes, moveWorkspaceEdit } from "./edits";
import { rangesToSource } from "./ranges";
import { forward, type Handler } from "./request";

export const codeActions: Handler = (request) =>
  forward<CodeAction[]>(request, (actions, maps) =>
    actions.flatMap(({ edit, ...action }) => {
      const moved = edit && moveWorkspaceEdit(edit, maps, moveFixes);
      return edit && !moved ? [] : [{ ...rangesToSource(action, request.uri, maps), edit: moved }];
    }),
  );
