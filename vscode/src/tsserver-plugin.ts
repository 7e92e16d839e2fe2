// Runs inside VS Code's own tsserver, and silences it on the files that `weft-http lsp` serves.
//
// Settings cannot do this. `js/ts.validate.enabled` turns off diagnostics but leaves hovers that say `any`, and
// `js/ts.experimental.useTsgo` stops tsserver only in favour of another server that misreads the operators.
import type ts from "typescript";
import { contains } from "./project";

type Service = ts.LanguageService;

/** The empty answer of each method that depends on types. Each takes a file name, or `{ fileName }`, first. */
const SILENT = {
  getSyntacticDiagnostics: [],
  getSemanticDiagnostics: [],
  getSuggestionDiagnostics: [],
  getRegionSemanticDiagnostics: undefined,
  getQuickInfoAtPosition: undefined,
  getCompletionsAtPosition: undefined,
  getSignatureHelpItems: undefined,
  getDefinitionAtPosition: undefined,
  getDefinitionAndBoundSpan: undefined,
  getTypeDefinitionAtPosition: undefined,
  getImplementationAtPosition: undefined,
  findReferences: undefined,
  getDocumentHighlights: undefined,
  prepareCallHierarchy: undefined,
  getRenameInfo: { canRename: false, localizedErrorMessage: "You cannot rename this element." },
  findRenameLocations: undefined,
  provideInlayHints: [],
  getEncodedSemanticClassifications: { spans: [], endOfLineState: 0 },
  getCodeFixesAtPosition: [],
  getApplicableRefactors: [],
  organizeImports: [],
  // tsserver calls `getRegionSemanticDiagnostics`, but does not declare it.
} satisfies { [Name in keyof Service]?: ReturnType<NonNullable<Service[Name]>> } & {
  getRegionSemanticDiagnostics: undefined;
};

/** Other plugins add files such as `.vue`, which stay theirs. */
const SOURCE_FILE = /\.[cm]?[jt]sx?$/;

const plugin: ts.server.PluginModuleFactory = () => {
  let folders: readonly string[] = [];
  let project: ts.server.Project | undefined;

  const isServed = (target: unknown): boolean => {
    const file = typeof target === "string" ? target : (target as { fileName: string }).fileName;
    return SOURCE_FILE.test(file) && folders.some((folder) => contains(folder, file));
  };

  return {
    create(info) {
      project = info.project;
      folders = (info.config as { folders?: string[] }).folders ?? [];
      const original = info.languageService as unknown as Record<string, (...args: unknown[]) => unknown>;
      const service = { ...original };
      for (const [name, answer] of Object.entries(SILENT)) {
        const method = original[name];
        if (method) service[name] = (...args) => (isServed(args[0]) ? answer : method.apply(original, args));
      }
      return service as unknown as Service;
    },
    onConfigurationChanged(config: { folders: string[] }) {
      folders = config.folders;
      project?.refreshDiagnostics();
    },
  };
};

export = plugin;
