// Keeps the compiler's texts in step with ours. The protocol can replace only the text of an open file, so a file
// that is closed in the editor is opened in the compiler for as long as something in it is lowered.
import { readFileSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import { FileChangeType, type FileEvent } from "vscode-languageserver-protocol";
import type * as Ast from "../../../compiler/ast";
import type { RewrittenText } from "../../../rewrite/edits";
import { stampOf } from "../../runner/files";
import type { Session } from "../session";
import { Document } from "./document";
import type { FilePoller } from "./file-poller";
import type { ServerProcess } from "./process";

const SOURCE_FILE = /(?<!\.d(?:\.[^/]+)?)\.[cm]?tsx?$|\.[cm]?jsx?$/;

export class Documents {
  /** Grows with every change to a source. */
  version = 0;
  /** The rewritten texts that the compiler has, by `keyOf`. A change makes a new map, so a request can keep its own. */
  rewritten: ReadonlyMap<string, RewrittenText> = new Map();
  /** Grows with every message about a file that the compiler is sent. */
  messages = 0;
  /** Called with the name of an edited file, or with none after a change whose extent is unknown. */
  onChange: (name?: string) => void = () => {};
  private readonly all = new Map<string, Document>();
  private readonly unsent = new Set<Document>();

  constructor(
    private readonly server: ServerProcess,
    private readonly session: Session,
    /** Absent if the editor reports changes on disk. */
    readonly poller: FilePoller | undefined,
  ) {}

  /** The same for every spelling of a file's URI. */
  readonly keyOf = (uri: string): string => {
    const name = fileNameOf(uri);
    return name === undefined ? uri : this.session.api.getCanonicalFileName(name);
  };

  at(uri: string): Document | undefined {
    return this.all.get(this.keyOf(uri));
  }

  named(name: string): Document | undefined {
    return this.all.get(this.session.api.getCanonicalFileName(name));
  }

  /** Whether the compiler has a rewritten text for the file. */
  readonly isRewritten = (name: string): boolean =>
    this.rewritten.has(this.session.api.getCanonicalFileName(name));

  /** A file that is open in the editor, if any is. */
  get firstOpen(): Document | undefined {
    return [...this.all.values()].find(({ languageId }) => languageId !== undefined);
  }

  /** Takes the text of a file that is open in the editor. */
  set(uri: string, languageId: string, text: string): void {
    const name = fileNameOf(uri);
    const document =
      this.at(uri) ??
      new Document(this.session, uri, name && SOURCE_FILE.test(name) ? name : undefined, text, this.resend);
    if (document.sent === undefined) document.uri = uri;
    document.languageId = languageId;
    document.source = text;
    this.all.set(this.keyOf(uri), document);
    this.changed(document);
  }

  close(uri: string): void {
    const document = this.at(uri);
    if (!document) return;
    document.languageId = undefined;
    this.reload(document);
    // Open files keep their projects loaded.
    if (!this.firstOpen) for (const each of this.all.values()) this.forget(each);
  }

  /** Starts to track a closed file, of which `tree` is the compiler's parse. */
  add(tree: Ast.SourceFile, importsFramework: boolean): Document {
    const { fileName, text } = tree;
    const document = new Document(this.session, pathToFileURL(fileName).href, fileName, text, this.resend);
    document.adopt(tree, importsFramework);
    this.all.set(this.keyOf(document.uri), document);
    this.unsent.add(document);
    // The compiler may have read the file long ago.
    this.reload(document);
    return document;
  }

  /** Notes that a document's rewritten text may have changed, though its source has not. */
  readonly resend = (document: Document): void => void this.unsent.add(document);

  /** Takes the editor's report of changes on disk. */
  filesChanged(changes: readonly FileEvent[]): void {
    this.notify("workspace/didChangeWatchedFiles", { changes });
    this.checkDisk();
    // Saving an open file changes nothing that is read.
    const isSave = ({ uri, type }: FileEvent): boolean =>
      type === FileChangeType.Changed && this.at(uri)?.name !== undefined;
    if (!changes.every(isSave)) this.invalidate();
  }

  invalidate(): void {
    this.version++;
    this.messages++;
    this.onChange();
  }

  /** Not every editor reports changes on disk, and the compiler ignores those to the files that it has open. */
  checkDisk(): void {
    for (const document of this.all.values()) {
      const { name, languageId, stamp, uri } = document;
      if (name === undefined || languageId !== undefined || stampOf(name) === stamp) continue;
      this.reload(document);
      const type = document.stamp === undefined ? FileChangeType.Deleted : FileChangeType.Changed;
      this.notify("workspace/didChangeWatchedFiles", { changes: [{ uri, type }] });
    }
    const changes = this.poller?.poll().filter(({ uri }) => this.at(uri)?.name === undefined) ?? [];
    if (changes.length === 0) return;
    this.notify("workspace/didChangeWatchedFiles", { changes });
    this.invalidate();
  }

  /** Sends the compiler each text that has changed. */
  flush(): void {
    if (this.unsent.size === 0) return;
    const texts = new Map(this.rewritten);
    this.rewritten = texts;
    for (const document of this.unsent) {
      this.unsent.delete(document);
      const key = this.keyOf(document.uri);
      let rewritten: RewrittenText | undefined;
      try {
        rewritten = document.rewritten;
      } finally {
        // If the rewriting fails, the compiler still gets the user's text.
        if (rewritten) texts.set(key, rewritten);
        else texts.delete(key);
        this.send(
          document,
          rewritten?.text ?? (document.languageId === undefined ? undefined : document.source),
        );
      }
    }
  }

  private changed(document: Document): void {
    this.version++;
    this.unsent.add(document);
    if (document.name !== undefined) this.onChange(document.name);
    else if (fileNameOf(document.uri) !== undefined) this.onChange();
  }

  private reload(document: Document): void {
    document.stamp = document.name && stampOf(document.name);
    const text = document.name && readText(document.name);
    if (text === undefined) return this.forget(document);
    this.unsent.add(document);
    if (text === document.source) return;
    document.source = text;
    this.changed(document);
  }

  private forget(document: Document): void {
    const key = this.keyOf(document.uri);
    this.send(document, undefined);
    this.all.delete(key);
    this.unsent.delete(document);
    this.rewritten = new Map([...this.rewritten].filter(([other]) => other !== key));
    this.invalidate();
  }

  private send(document: Document, text: string | undefined): void {
    const { uri, sent, name = "" } = document;
    if (text === sent) return;
    document.sent = text;
    const version = this.messages;
    if (text === undefined) {
      this.notify("textDocument/didClose", { textDocument: { uri } });
    } else if (sent === undefined) {
      const languageId = document.languageId ?? languageOf(name);
      this.notify("textDocument/didOpen", { textDocument: { uri, languageId, version, text } });
    } else {
      this.notify("textDocument/didChange", { textDocument: { uri, version }, contentChanges: [{ text }] });
    }
  }

  private notify(method: string, params: object): void {
    this.messages++;
    this.server.notify(method, params);
  }
}

/** With forward slashes, as the compiler has it. */
function fileNameOf(uri: string): string | undefined {
  if (!uri.startsWith("file:")) return undefined;
  try {
    const path = fileURLToPath(uri);
    return process.platform === "win32" ? path.replaceAll("\\", "/") : path;
  } catch {
    return undefined;
  }
}

function languageOf(name: string): string {
  return (/tsx?$/.test(name) ? "typescript" : "javascript") + (name.endsWith("x") ? "react" : "");
}

function readText(name: string): string | undefined {
  try {
    return readFileSync(name, "utf8").replace(/^\uFEFF/, "");
  } catch {
    return undefined;
  }
}
