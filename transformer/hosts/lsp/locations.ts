// Requests whose answers are places in files. Those in generated text are left out.
import {
  type CallHierarchyIncomingCall,
  type CallHierarchyOutgoingCall,
  type Location,
  type WorkspaceEdit,
} from "vscode-languageserver-protocol";
import { moveRenames, moveWorkspaceEdit } from "./edits";
import { isWritten, rangesToSource } from "./ranges";
import { forward, type Handler } from "./request";
import { isSyntaxCopy } from "./syntax";

export const forwardLocations: Handler = (request) =>
  forward<object>(request, (result, maps) => {
    const isKept = (each: Partial<Location> & { location?: Location }): boolean =>
      isWritten(each, request.uri, maps) && !isSyntaxCopy(each.location?.uri ?? each.uri ?? "");
    return rangesToSource(Array.isArray(result) ? result.filter(isKept) : result, request.uri, maps);
  });

export const forwardCalls: Handler = (request) =>
  forward<(CallHierarchyIncomingCall | CallHierarchyOutgoingCall)[]>(request, (calls, maps) => {
    const written = calls.flatMap((call) => {
      const uri = "from" in call ? call.from.uri : request.uri;
      // A call's range ends with the name that is called.
      const map = maps(uri ?? "");
      const fromRanges = call.fromRanges.filter(({ end }) => !map?.followsGenerated(end));
      return fromRanges.length > 0 && !isSyntaxCopy(uri ?? "") ? [{ ...call, fromRanges }] : [];
    });
    return rangesToSource(written, request.uri, maps);
  });

export const forwardRename: Handler = (request) =>
  forward<WorkspaceEdit>(request, (edit, maps) => moveWorkspaceEdit(edit, maps, moveRenames));
