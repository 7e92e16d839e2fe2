// Takes the editor's messages in order, keeps its open files, and hands each request to its handler.
import {
  CancellationToken,
  LSPErrorCodes,
  ResponseError,
  type DidChangeTextDocumentParams,
  type DidChangeWatchedFilesParams,
  type DidCloseTextDocumentParams,
  type DidOpenTextDocumentParams,
  type FullDocumentDiagnosticReport,
  type InitializeParams,
  type InitializeResult,
  type MessageConnection,
} from "vscode-languageserver-protocol";
import { TextDocument } from "vscode-languageserver-textdocument";
import { ownVersion } from "../../backends/command";
import type { Compiler } from "./compiler";
import { createHandlers } from "./handlers";
import { uriOf, type Handler, type Params } from "./request";
import { Scheduler } from "./scheduler";
import { Supervisor } from "./supervisor";

const CONFIGURATION = "workspace/didChangeConfiguration";

export class Server {
  private readonly supervisor: Supervisor;
  private readonly scheduler = new Scheduler();
  private readonly handlerFor: (method: string) => Handler;
  private readonly open = new Map<string, TextDocument>();
  /** The editor's last settings, for a compiler that is restarted. */
  private configuration: object | undefined;
  private hasStarted = false;

  /** `manifest` is the path of the compiler's package.json. */
  constructor(
    private readonly editor: MessageConnection,
    manifest: string,
    private readonly params: InitializeParams,
    gaveUp: () => void,
  ) {
    this.supervisor = new Supervisor(editor, manifest, params, {
      started: (compiler) => this.restore(compiler),
      changed: () => this.withCompiler((compiler) => compiler?.documents.invalidate()),
      gaveUp,
    });
    this.handlerFor = createHandlers(params.capabilities, {
      later: (uri, task) => this.scheduler.whenQuiet(uri, () => this.scheduler.inTurn(task)),
      refresh: () => this.refreshDiagnostics(),
    });
  }

  async initialize(): Promise<InitializeResult> {
    const { capabilities } = await this.supervisor.initialize();
    // The compiler's extensions of the protocol have positions that nothing here maps.
    const standard = Object.entries(capabilities).filter(([name]) => !name.startsWith("_"));
    const experimental = { customSourceDefinitionProvider: true };
    return {
      capabilities: { ...Object.fromEntries(standard), experimental },
      serverInfo: { name: "weft-http", version: ownVersion() },
    };
  }

  stop(): Promise<unknown> {
    this.scheduler.stop();
    return this.supervisor.stop();
  }

  /** A request that the compiler's death interrupts is put once more, to the next compiler. */
  async request(method: string, params: Params, token: CancellationToken, isRetry = false): Promise<unknown> {
    const { inTurn } = this.scheduler;
    const uri = uriOf(params);
    let used: { compiler: Compiler; version: number | undefined } | undefined;
    try {
      const answer = await inTurn(async () => {
        if (token.isCancellationRequested)
          throw new ResponseError(LSPErrorCodes.RequestCancelled, "The request was cancelled.");
        const compiler = await this.supervisor.compiler();
        used = { compiler, version: this.open.get(uri ?? "")?.version };
        const document = uri === undefined ? undefined : compiler.documents.at(uri);
        return this.handlerFor(method)({ compiler, method, params, token, uri, document, inTurn });
      });
      return await answer();
    } catch (error) {
      if (isRetry || !used || (await used.compiler.process.responds())) throw error;
      await used.compiler.process.ended;
      if (this.open.get(uri ?? "")?.version !== used.version)
        throw new ResponseError(
          LSPErrorCodes.ContentModified,
          "The file changed while the compiler restarted.",
        );
      return this.request(method, params, token, true);
    }
  }

  notification(method: string, params: object): void {
    this.withCompiler((compiler) => {
      const documents = compiler?.documents;
      switch (method) {
        case "initialized":
        case "textDocument/didSave":
          return;
        case "textDocument/didOpen": {
          const { uri, languageId, version, text } = (params as DidOpenTextDocumentParams).textDocument;
          this.open.set(uri, TextDocument.create(uri, languageId, version, text));
          documents?.set(uri, languageId, text);
          break;
        }
        case "textDocument/didChange": {
          const { textDocument, contentChanges } = params as DidChangeTextDocumentParams;
          const document = this.open.get(textDocument.uri);
          if (!document) return;
          TextDocument.update(document, contentChanges, textDocument.version);
          documents?.set(document.uri, document.languageId, document.getText());
          break;
        }
        case "textDocument/didClose": {
          const { uri } = (params as DidCloseTextDocumentParams).textDocument;
          this.open.delete(uri);
          documents?.close(uri);
          if (this.pushesDiagnostics) this.publish(uri, { items: [] });
          break;
        }
        case "workspace/didChangeWatchedFiles":
          documents?.filesChanged((params as DidChangeWatchedFilesParams).changes);
          // The compiler takes the files that we have lowered to be open, and ignores changes to those.
          this.refreshDiagnostics();
          break;
        default:
          if (method === CONFIGURATION) this.configuration = params;
          return compiler?.process.notify(method, params);
      }
      if (this.pushesDiagnostics) this.refreshDiagnostics();
    });
  }

  /** `task` gets no compiler if that has died while starting. The next one is given the open files. */
  private withCompiler(task: (compiler: Compiler | undefined) => void): void {
    void this.scheduler.inTurn(async () => task(await this.supervisor.compiler().catch(() => undefined)));
  }

  private restore(compiler: Compiler): void {
    if (this.configuration) compiler.process.notify(CONFIGURATION, this.configuration);
    for (const each of this.open.values()) compiler.documents.set(each.uri, each.languageId, each.getText());
    if (this.hasStarted) this.refreshDiagnostics();
    this.hasStarted = true;
  }

  /** The compiler only answers requests for diagnostics, which not every editor makes. */
  private get pushesDiagnostics(): boolean {
    return !this.params.capabilities.textDocument?.diagnostic;
  }

  private refreshDiagnostics(): void {
    if (!this.pushesDiagnostics) {
      if (this.params.capabilities.workspace?.diagnostics?.refreshSupport)
        this.editor.sendRequest("workspace/diagnostic/refresh").catch(() => {});
      return;
    }
    for (const [uri, { version }] of this.open) {
      this.scheduler.whenQuiet(uri, async () => {
        if (!this.open.has(uri)) return;
        const report = await this.request(
          "textDocument/diagnostic",
          { textDocument: { uri } },
          CancellationToken.None,
        );
        if (this.open.get(uri)?.version === version)
          this.publish(uri, report as FullDocumentDiagnosticReport, version);
      });
    }
  }

  private publish(
    uri: string,
    { items }: Pick<FullDocumentDiagnosticReport, "items">,
    version?: number,
  ): void {
    void this.editor.sendNotification("textDocument/publishDiagnostics", {
      uri,
      version,
      diagnostics: items,
    });
  }
}
