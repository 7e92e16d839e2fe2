// Wraps tsserver's language service. Most requests are passed on to it once the candidates are resolved.
import type TS from "typescript";
import { markPluginEnabled, REGION_DIAGNOSTICS } from "../../backends/ts5/tsserver/internals";
import { createTryOrLog, type TryOrLog } from "../../backends/ts5/tsserver/log";
import { LoweredProject } from "../../backends/ts5/tsserver/project";
import { wrapMethods } from "../../backends/ts5/tsserver/wrap-methods";
import type { TypeScript } from "../../backends/ts5/typescript";
import { completionsAt } from "./completions";
import { definitionAt, hoverAt } from "./hover";
import { cursorContextAt, type CursorContext } from "./cursor-context";
import { takesTemplate } from "./notation-text";

type Request = keyof TS.LanguageService | typeof REGION_DIAGNOSTICS;

/** Requests that need the types of the file named by their first argument. Syntactic requests are not wrapped. */
const FILE_REQUESTS: readonly Request[] = [
  "getSemanticDiagnostics",
  REGION_DIAGNOSTICS,
  "getSuggestionDiagnostics",
  "getQuickInfoAtPosition",
  "getCompletionsAtPosition",
  "getCompletionEntryDetails",
  "getCompletionEntrySymbol",
  "getSignatureHelpItems",
  "getDefinitionAtPosition",
  "getDefinitionAndBoundSpan",
  "getTypeDefinitionAtPosition",
  "getDocumentHighlights",
  "getSemanticClassifications",
  "getEncodedSemanticClassifications",
  "provideInlayHints",
  "getRenameInfo",
  "getApplicableRefactors",
  "getCodeFixesAtPosition",
  "prepareCallHierarchy",
  "provideCallHierarchyOutgoingCalls",
  "getEmitOutput",
];

const PROJECT_REQUESTS: readonly Request[] = [
  "getReferencesAtPosition",
  "findReferences",
  "findRenameLocations",
  "getImplementationAtPosition",
  "provideCallHierarchyIncomingCalls",
  "getEditsForRefactor",
  "getCombinedCodeFix",
  "getPasteEdits",
];

export function decorateLanguageService(
  ts: TypeScript,
  info: TS.server.PluginCreateInfo,
): TS.LanguageService {
  const { project, languageService } = info;
  const { logger, serverMode } = project.projectService;
  if (serverMode !== ts.LanguageServiceMode.Semantic || !markPluginEnabled(project)) return languageService;
  const tryOrLog = createTryOrLog(ts, logger);
  return tryOrLog("start", () => createService(ts, info, tryOrLog)) ?? languageService;
}

function createService(
  ts: TypeScript,
  info: TS.server.PluginCreateInfo,
  tryOrLog: TryOrLog,
): TS.LanguageService {
  const inner = info.languageService;
  const project = new LoweredProject(ts, info, tryOrLog);

  /** Answers a request at a filter operator or in template text, where TypeScript has no answer of its own. */
  function atCursor<T>(
    fileName: string,
    position: number,
    answer: (cursor: CursorContext) => T,
  ): T | undefined {
    return tryOrLog(`read the notation at ${position} in ${fileName}`, () => {
      const prepared = project.resolveCandidates(fileName);
      const cursor = prepared && cursorContextAt(ts, prepared, fileName, position);
      return cursor && answer(cursor);
    });
  }

  const service: TS.LanguageService = {
    ...inner,
    getProgram() {
      const program = inner.getProgram();
      if (program) tryOrLog("prepare the program", () => project.prepare(program));
      return program;
    },
    getQuickInfoAtPosition: (fileName, position, ...rest) =>
      inner.getQuickInfoAtPosition(fileName, position, ...rest) ?? atCursor(fileName, position, hoverAt),
    getDefinitionAtPosition: (fileName, position, ...rest) =>
      atCursor(fileName, position, definitionAt)?.definitions ??
      inner.getDefinitionAtPosition(fileName, position, ...rest),
    getDefinitionAndBoundSpan: (fileName, position) =>
      atCursor(fileName, position, definitionAt) ?? inner.getDefinitionAndBoundSpan(fileName, position),
    getSignatureHelpItems(fileName, ...rest) {
      const help = inner.getSignatureHelpItems(fileName, ...rest);
      if (!help || !atCursor(fileName, help.applicableSpan.start, ({ isLowered }) => isLowered)) return help;
      // The checker never resolves a lowered template as a call, so TypeScript cannot tell which overload it is.
      const index = help.items.findIndex(({ parameters: [first] }) =>
        takesTemplate(first?.displayParts.map(({ text }) => text).join("")),
      );
      return index < 0 ? help : { ...help, selectedItemIndex: index };
    },
    getCompletionsAtPosition: (fileName, position, ...rest) =>
      atCursor(fileName, position, completionsAt) ??
      inner.getCompletionsAtPosition(fileName, position, ...rest),
  };
  wrapMethods(service, FILE_REQUESTS, (method) => (fileName, ...rest) => {
    tryOrLog("resolve a file's candidates", () => project.resolveCandidates(fileName as string));
    return method(fileName, ...rest);
  });
  return wrapMethods(service, PROJECT_REQUESTS, (method) => (...args) => {
    tryOrLog("resolve the project's candidates", () => project.resolveCandidates());
    return method(...args);
  });
}
