// How much is resolved before a request is handled.
import { LSPErrorCodes, ResponseError } from "vscode-languageserver-protocol";
import type { Handler } from "./request";

/** For a request that needs the types of one file. */
export function inFile(handler: Handler): Handler {
  return async (request) => {
    await request.compiler.resolve(request.document);
    return handler(request);
  };
}

/** The same, for a request that editors make after every edit. The next diagnostics verify the guess. */
export function whileTyping(handler: Handler): Handler {
  return async (request) => {
    const { compiler, document } = request;
    await compiler.maps();
    if (document && !compiler.canGuess(document)) await compiler.resolve(document);
    return handler(request);
  };
}

/** For a search of every project. The search may load more projects, and is repeated if those have notations. */
export function inAllProjects(handler: Handler): Handler {
  return async (request) => {
    const { compiler, document, inTurn } = request;
    const { documents } = compiler;
    await compiler.resolveAll();
    let answer = await handler(request);
    const source = document?.source;
    let { messages } = documents;
    return async () => {
      for (;;) {
        const result = await answer();
        const again = await inTurn(async () => {
          if (document?.source !== source)
            throw new ResponseError(LSPErrorCodes.ContentModified, "The file changed during the search.");
          await compiler.resolveAll();
          return documents.messages === messages ? undefined : handler(request);
        });
        if (!again) return result;
        [answer, messages] = [again, documents.messages];
      }
    };
  };
}
