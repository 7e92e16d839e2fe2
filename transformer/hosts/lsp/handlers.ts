// Which handler answers which request.
import type { ClientCapabilities } from "vscode-languageserver-protocol";
import { inlayHints, semanticTokens } from "./annotations";
import { codeActions } from "./code-actions";
import { completion, resolveCompletion } from "./completion";
import { diagnostics, type Verification } from "./diagnostics";
import { definition, hover } from "./hover";
import { forwardCalls, forwardLocations, forwardRename } from "./locations";
import { forward, type Handler } from "./request";
import { inAllProjects, inFile, whileTyping } from "./resolving";
import { signatureHelp } from "./signature-help";
import { onWrittenText } from "./syntax";

/** The edits are mostly in closed files, and would damage one that has changed since it was read. */
const renameFiles: Handler = (request) => {
  request.compiler.documents.checkDisk();
  return forwardRename(request);
};

/** An unknown answer could hold edits, so it is passed on only for a file that the compiler has as it is written. */
const unknownRequest: Handler = async (request) => {
  const { compiler, uri } = request;
  return uri !== undefined && (await compiler.maps())(uri)
    ? () => null
    : forward(request, (result) => result);
};

export function createHandlers(
  { textDocument, workspace }: ClientCapabilities,
  verification: Verification,
): (method: string) => Handler {
  const canRefresh = textDocument?.diagnostic && workspace?.diagnostics?.refreshSupport;
  const handlers = new Map<string, Handler>(
    Object.entries({
      "textDocument/diagnostic": diagnostics(canRefresh ? verification : undefined),
      "textDocument/hover": hover(textDocument?.hover?.contentFormat),
      "textDocument/completion": whileTyping(completion),
      "completionItem/resolve": resolveCompletion,
      "textDocument/signatureHelp": whileTyping(signatureHelp),
      "textDocument/definition": definition,
      "custom/textDocument/sourceDefinition": definition,
      "textDocument/typeDefinition": inFile(forwardLocations),
      "textDocument/documentHighlight": whileTyping(forwardLocations),
      "textDocument/prepareRename": inFile(forwardLocations),
      "textDocument/prepareCallHierarchy": inFile(forwardLocations),
      "callHierarchy/outgoingCalls": inFile(forwardCalls),
      "textDocument/inlayHint": whileTyping(inlayHints),
      "textDocument/semanticTokens/full": whileTyping(semanticTokens),
      "textDocument/semanticTokens/range": whileTyping(semanticTokens),
      "textDocument/codeAction": whileTyping(codeActions),

      "textDocument/references": inAllProjects(forwardLocations),
      "textDocument/implementation": inAllProjects(forwardLocations),
      "textDocument/rename": inAllProjects(forwardRename),
      "callHierarchy/incomingCalls": inAllProjects(forwardCalls),
      "codeLens/resolve": inAllProjects(forwardLocations),

      "textDocument/codeLens": forwardLocations,
      "workspace/symbol": forwardLocations,
      "workspace/willRenameFiles": renameFiles,
      "custom/projectInfo": forwardLocations,

      "textDocument/formatting": onWrittenText,
      "textDocument/rangeFormatting": onWrittenText,
      "textDocument/onTypeFormatting": onWrittenText,
      "textDocument/documentSymbol": onWrittenText,
      "textDocument/foldingRange": onWrittenText,
      "textDocument/selectionRange": onWrittenText,
      "textDocument/linkedEditingRange": onWrittenText,
    }),
  );
  return (method) => handlers.get(method) ?? unknownRequest;
}
