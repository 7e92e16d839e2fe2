// The language client for one project.
import { basename } from "node:path";
import { Uri, type LogOutputChannel } from "vscode";
import { LanguageClient, TransportKind } from "vscode-languageclient/node";
import type { Project } from "./project";

export const LANGUAGES = ["typescript", "typescriptreact", "javascript", "javascriptreact"];

/** The built-in support gets these right without types, and a second provider would double them. */
const LEFT_TO_BUILT_IN = new Set([
  "textDocument/formatting",
  "textDocument/rangeFormatting",
  "textDocument/onTypeFormatting",
  "textDocument/documentSymbol",
  "textDocument/foldingRange",
  "textDocument/selectionRange",
  "textDocument/linkedEditingRange",
  "workspace/symbol",
  "workspace/willRenameFiles",
]);

export class Client extends LanguageClient {
  constructor({ folder, cli }: Project, outputChannel: LogOutputChannel) {
    const uri = Uri.file(folder);
    const pattern = { baseUri: uri.toString(), pattern: "**/*" };
    super(
      "weft-http",
      "weft-http",
      { module: cli, args: ["lsp"], transport: TransportKind.stdio, options: { cwd: folder } },
      {
        documentSelector: LANGUAGES.map((language) => ({ scheme: "file", language, pattern })),
        workspaceFolder: { uri, name: basename(folder), index: 0 },
        outputChannel,
      },
    );
  }

  override registerFeature(feature: Parameters<LanguageClient["registerFeature"]>[0]): void {
    if ("registrationType" in feature && LEFT_TO_BUILT_IN.has(feature.registrationType.method)) return;
    super.registerFeature(feature);
  }
}
