// Wraps tsserver's language service. Most requests are passed on to it once the candidates are resolved.
import type TS from "typescript";
import { markPluginEnabled, REGION_DIAGNOSTICS } from "../../backends/ts5/tsserver/internals";
import { attempts, type Attempt } from "../../backends/ts5/tsserver/log";
import { LoweredProject } from "../../backends/ts5/tsserver/project";
import { wrapMethods } from "../../backends/ts5/tsserver/wrap-methods";
import type { TypeScript } from "../../backends/ts5/typescript";
import { completionsAt } from "./completions";
import { definitionAt, hoverAt } from "./hover";
import { placeAt, type Place } from "./cursor-context";

type Request = keyof TS.LanguageService | typeof REGION_DIAGNOSTICS;

/** Requests that need the types of the file named by their first argument. Syntactic requests are not wrapped. */
const ABOUT_A_FILE: readonly Request[] = [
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

const ABOUT_THE_PROJECT: readonly Request[] = [
  "getReferencesAtPosition",
  "findReferences",
  "findRenameLocations",
  "getImplementationAtPosition",
  "provideCallHierarchyIncomingCalls",
  "getEditsForRefactor",
  "getCombinedCodeFix",
  "getPasteEdits",
];

export function enhance(ts: TypeScript, info: TS.server.PluginCreateInfo): TS.LanguageService {
  const { project, languageService } = info;
  const { logger, serverMode } = project.projectService;
  if (serverMode !== ts.LanguageServiceMode.Semantic || !markPluginEnabled(project)) return languageService;
  const attempt = attempts(ts, logger);
  return attempt("start", () => createService(ts, info, attempt)) ?? languageService;
}

function createService(
  ts: TypeScript,
  info: TS.server.PluginCreateInfo,
  attempt: Attempt,
): TS.LanguageService {
  const inner = info.languageService;
  const project = new LoweredProject(ts, info, attempt);

  /** Answers a request at a filter operator or in template text, where TypeScript has no answer of its own. */
  function inNotation<T>(fileName: string, position: number, answer: (place: Place) => T): T | undefined {
    return attempt(`read the notation at ${position} in ${fileName}`, () => {
      const view = project.resolveCandidates(fileName);
      const place = view && placeAt(ts, view, fileName, position);
      return place && answer(place);
    });
  }

  const service: TS.LanguageService = {
    ...inner,
    getProgram() {
      const program = inner.getProgram();
      if (program) attempt("prepare the program", () => project.adopt(program));
      return program;
    },
    getQuickInfoAtPosition: (fileName, position, ...rest) =>
      inner.getQuickInfoAtPosition(fileName, position, ...rest) ?? inNotation(fileName, position, hoverAt),
    getDefinitionAtPosition: (fileName, position, ...rest) =>
      inNotation(fileName, position, definitionAt)?.definitions ??
      inner.getDefinitionAtPosition(fileName, position, ...rest),
    getDefinitionAndBoundSpan: (fileName, position) =>
      inNotation(fileName, position, definitionAt) ?? inner.getDefinitionAndBoundSpan(fileName, position),
    getCompletionsAtPosition: (fileName, position, ...rest) =>
      inNotation(fileName, position, completionsAt) ??
      inner.getCompletionsAtPosition(fileName, position, ...rest),
  };
  wrapMethods(service, ABOUT_A_FILE, (method) => (fileName, ...rest) => {
    attempt("settle a file", () => project.resolveCandidates(fileName as string));
    return method(fileName, ...rest);
  });
  return wrapMethods(service, ABOUT_THE_PROJECT, (method) => (...args) => {
    attempt("settle the project", () => project.resolveCandidates());
    return method(...args);
  });
}
