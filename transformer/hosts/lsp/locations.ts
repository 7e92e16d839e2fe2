// Requests whose answers are places in files. Those in generated text are left out.
import {
  LSPErrorCodes,
  ResponseError,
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
      const fromRanges = call.fromRanges.filter((range) => isWritten({ range }, uri, maps));
      return fromRanges.length > 0 && !isSyntaxCopy(uri ?? "") ? [{ ...call, fromRanges }] : [];
    });
    return rangesToSource(written, request.uri, maps);
  });

export const forwardRename: Handler = (request) =>
  forward<WorkspaceEdit>(request, (edit, maps) => moveWorkspaceEdit(edit, maps, moveRenames));

/** For a request that needs the types of one file. */
export function inFile(handler: Handler): Handler {
  return async (request) => {
    await request.compiler.resolve(request.document);
    return handler(request);
  };
}

/** For a search of every project. The search may load more projects, and is repeated if those have notations. */
export function inAllProjects(handler: Handler): Handler {
  return async (request) => {
    const { compiler, inTurn } = request;
    const { documents } = compiler;
    await compiler.resolveAll();
    let answer = await handler(request);
    const { version } = documents;
    let { messages } = documents;
    return async () => {
      for (;;) {
        const result = await answer();
        const again = await inTurn(async () => {
          if (documents.version !== version)
            throw new ResponseError(LSPErrorCodes.ContentModified, "A file changed during the search.");
          await compiler.resolveAll();
          return documents.messages === messages ? undefined : handler(request);
        });
        if (!again) return result;
        [answer, messages] = [again, documents.messages];
      }
    };
  };
}
