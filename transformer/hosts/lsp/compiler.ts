// One running compiler, with the texts that it has been given. A restart makes a new one.
import type { CancellationToken } from "vscode-languageserver-protocol";
import type { Document } from "../../backends/ts7/lsp/document";
import { Documents } from "../../backends/ts7/lsp/documents";
import { FilePoller } from "../../backends/ts7/lsp/file-poller";
import type { ServerProcess } from "../../backends/ts7/lsp/process";
import { Resolver, type ResolvedFile } from "../../backends/ts7/lsp/resolver";
import type { Session } from "../../backends/ts7/session";
import { TextMap, type TextMaps } from "./text-map";

export class Compiler {
  readonly documents: Documents;
  private readonly resolver: Resolver;

  constructor(
    readonly process: ServerProcess,
    readonly session: Session,
    private readonly logError: (message: string) => void,
    editorWatchesFiles: boolean,
  ) {
    this.documents = new Documents(process, session, editorWatchesFiles ? undefined : new FilePoller());
    this.resolver = new Resolver(process, session, this.documents);
  }

  /** Sends the texts that have changed, and gives the maps that hold for the requests that are sent next. */
  async maps(): Promise<TextMaps> {
    // A file that fails is sent as it is written, and the others are still to be sent.
    while (!(await this.tryOrLog("rewrite a file", () => (this.documents.flush(), true))));
    const { rewritten, keyOf } = this.documents;
    const known = new Map<string, TextMap | undefined>();
    return (uri) => {
      if (!known.has(uri)) {
        const text = rewritten.get(keyOf(uri));
        known.set(uri, text && TextMap.of(text));
      }
      return known.get(uri);
    };
  }

  /** The answer need not be awaited. */
  ask<T>(method: string, params: unknown, token?: CancellationToken): Promise<T> {
    const args = [params, token].filter((each) => each !== undefined);
    const answer = this.process.connection.sendRequest<T>(method, ...args);
    answer.catch(() => {});
    return answer;
  }

  canGuess(document: Document): boolean {
    return this.resolver.canGuess(document);
  }

  resolve(document: Document | undefined): Promise<ResolvedFile | undefined> {
    return this.tryOrLog("resolve a file's candidates", () => document && this.resolver.resolve(document));
  }

  resolveAll(): Promise<void> {
    return this.tryOrLog("resolve the project's candidates", () => this.resolver.resolveAll());
  }

  /** A fault of ours is logged, and leaves the user with the compiler's own answer. The compiler's death is thrown. */
  async tryOrLog<T>(task: string, run: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await run();
    } catch (error) {
      if (!(await this.process.responds())) throw error;
      this.logError(
        `weft-http lsp failed to ${task}: ${error instanceof Error ? error.stack : String(error)}`,
      );
      return undefined;
    }
  }
}
