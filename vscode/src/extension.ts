// Starts `weft-http lsp` for the projects that have a file open. It runs a project's own code, so the manifest
// keeps the extension out of untrusted workspaces.
import { commands, window, workspace, type ExtensionContext, type TextDocument } from "vscode";
import { LANGUAGES } from "./client";
import { askToEnable, askToStopNativeServer, isEnabled } from "./consent";
import { findProject, type Project } from "./project";
import { Servers } from "./servers";

let servers: Servers | undefined;

export function activate({ subscriptions, workspaceState }: ExtensionContext): void {
  const log = window.createOutputChannel("weft-http", { log: true });
  const running = (servers = new Servers(log));
  const report = (error: unknown): void => void window.showErrorMessage(`weft-http: ${String(error)}`);

  let queue = Promise.resolve();
  const inTurn = (task: () => Promise<void>): void => void (queue = queue.then(task).catch(report));

  const asked = new Set<unknown>();
  const askOnce = (ask: (state: typeof workspaceState) => Promise<void>): void => {
    if (!asked.has(ask)) ask(workspaceState).catch(report);
    asked.add(ask);
  };

  async function serve(document: TextDocument): Promise<void> {
    const enabled = isEnabled();
    const project = enabled === false ? undefined : projectOf(document);
    if (!project) return;
    if (enabled !== true) return askOnce(askToEnable);
    askOnce(askToStopNativeServer);
    await running.start(project);
  }

  const restart = (): void =>
    inTurn(async () => {
      await running.stop();
      for (const document of workspace.textDocuments) await serve(document);
    });

  subscriptions.push(
    log,
    commands.registerCommand("weft-http.restart", restart),
    workspace.onDidOpenTextDocument((document) => inTurn(() => serve(document))),
    workspace.onDidChangeWorkspaceFolders(restart),
    workspace.onDidChangeConfiguration(
      (event) => event.affectsConfiguration("weft-http.enable") && restart(),
    ),
  );
  restart();
}

export function deactivate(): Promise<void> | undefined {
  return servers?.stop();
}

function projectOf({ uri, languageId }: TextDocument): Project | undefined {
  if (uri.scheme !== "file" || !LANGUAGES.includes(languageId)) return undefined;
  const folder = workspace.getWorkspaceFolder(uri);
  return folder && findProject(uri.fsPath, folder.uri.fsPath);
}
