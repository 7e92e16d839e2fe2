// Speaks the Language Server Protocol to `weft-http lsp`, as an editor does. Its methods match those of the
// tsserver client in ../editor/server.mjs.
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createMessageConnection, SemanticTokenTypes } from "vscode-languageserver-protocol/node";
import { Client } from "../editor/client.mjs";

export const COMMAND = "node_modules/weft-http/dist/transformer/hosts/cli/index.js";

const CAPABILITIES = {
  diagnostic: {},
  publishDiagnostics: { relatedInformation: true },
  hover: { contentFormat: ["markdown"] },
  definition: { linkSupport: true },
  rename: { prepareSupport: true },
  completion: { completionItem: { insertReplaceSupport: true } },
  documentSymbol: { hierarchicalDocumentSymbolSupport: true },
  semanticTokens: {
    requests: { full: true, range: true },
    tokenTypes: Object.values(SemanticTokenTypes),
    tokenModifiers: [],
    formats: ["relative"],
  },
};

const SETTINGS = {
  inlayHints: {
    parameterNames: { enabled: "all" },
    parameterTypes: { enabled: true },
    variableTypes: { enabled: true },
  },
};

export const FORMAT = { tabSize: 2, insertSpaces: true };

export class LspEditor extends Client {
  /** Emits each request and notification from the server, under its method. */
  events = new EventEmitter();
  log = [];
  #version = 0;

  /**
   * `command` starts another server than ours. `textDocument` and `workspace` add to the client's capabilities.
   * The other options are settings of the compiler's, here off by default as in tsserver.
   */
  constructor(
    project,
    {
      command = [process.execPath, COMMAND, "lsp", "--stdio"],
      textDocument,
      workspace,
      useAliasesForRenames = false,
      autoImports = false,
    } = {},
  ) {
    super(project);
    this.child = spawn(command[0], command.slice(1), {
      cwd: project.dir,
      stdio: ["pipe", "pipe", "inherit"],
    });
    this.exited = once(this.child, "exit");
    const connection = (this.connection = createMessageConnection(this.child.stdout, this.child.stdin));
    connection.onClose(() => connection.dispose());
    connection.onNotification((method, params) => void this.events.emit(method, params));
    connection.onRequest((method, params) => {
      this.events.emit(method, params);
      return method === "workspace/configuration"
        ? params.items.map(() => ({
            ...SETTINGS,
            preferences: { useAliasesForRenames },
            suggest: { autoImports },
          }))
        : null;
    });
    this.events.on("window/logMessage", ({ message }) => this.log.push(message));
    connection.listen();
    this.ready = connection
      .sendRequest("initialize", {
        processId: process.pid,
        rootUri: pathToFileURL(project.dir).href,
        // The compiler's level for warnings.
        initializationOptions: { logVerbosity: 4 },
        capabilities: {
          general: { positionEncodings: ["utf-16"] },
          workspace: { configuration: true, ...workspace },
          textDocument: { ...CAPABILITIES, ...textDocument },
        },
      })
      .then((result) => connection.sendNotification("initialized", {}).then(() => result));
  }

  async request(method, ...args) {
    await this.ready;
    return this.connection.sendRequest(method, ...args);
  }

  async notify(method, ...args) {
    await this.ready;
    return this.connection.sendNotification(method, ...args);
  }

  uri(name) {
    return pathToFileURL(this.project.path(name)).href;
  }

  name(uri) {
    return relative(this.project.dir, fileURLToPath(uri));
  }

  open(name, text) {
    const languageId = name.endsWith(".js") ? "javascript" : "typescript";
    const textDocument = { uri: this.uri(name), languageId, version: ++this.#version, text };
    return this.notify("textDocument/didOpen", { textDocument });
  }

  change(name, range, text) {
    const textDocument = { uri: this.uri(name), version: ++this.#version };
    return this.notify("textDocument/didChange", { textDocument, contentChanges: [{ range, text }] });
  }

  closeFile(name) {
    this.texts.delete(name);
    return this.notify("textDocument/didClose", { textDocument: { uri: this.uri(name) } });
  }

  location(name, where) {
    return this.place(name, where);
  }

  index(name, { line, character }) {
    return this.indexOf(name, line, character);
  }

  /** The range of a piece of the text, or of all of it. */
  range(name, piece = this.text(name)) {
    const index = this.text(name).indexOf(piece);
    return { start: this.place(name, index), end: this.place(name, index + piece.length) };
  }

  ask(method, name, params) {
    return this.request(`textDocument/${method}`, { textDocument: { uri: this.uri(name) }, ...params });
  }

  at(method, name, where, params) {
    return this.ask(method, name, { position: this.location(name, where), ...params });
  }

  async diagnostics(name) {
    return (await this.ask("diagnostic", name)).items;
  }

  async #errors(name) {
    // The compiler sends some errors, such as an unused name, as warnings.
    return (await this.diagnostics(name)).filter(({ severity }) => severity <= 2);
  }

  async errors(name) {
    return (await this.#errors(name)).map(({ code, range }) => `${code} ${this.slice(name, range)}`);
  }

  async errorPlaces(name) {
    const found = await this.#errors(name);
    return found.map(({ code, range: { start } }) => `${start.line + 1}:${start.character + 1} ${code}`);
  }

  async hover(name, where) {
    const found = await this.at("hover", name, where);
    return /^```\w*\n([^]*?)\n```/.exec(found?.contents.value ?? "")?.[1];
  }

  async completions(name, where) {
    return (await this.at("completion", name, where))?.items.map(({ label }) => label) ?? [];
  }

  async signature(name, where) {
    const found = await this.at("signatureHelp", name, where);
    return found?.signatures[found.activeSignature ?? 0].label;
  }

  #named(uri, range) {
    return { file: this.name(uri), text: this.slice(this.name(uri), range) };
  }

  async definitions(name, where) {
    const links = (await this.at("definition", name, where)) ?? [];
    return links.map(({ targetUri, targetSelectionRange }) => this.#named(targetUri, targetSelectionRange));
  }

  async references(name, where) {
    const found = await this.at("references", name, where, { context: { includeDeclaration: true } });
    return (found ?? []).map(({ uri, range }) => this.#named(uri, range));
  }

  /** The edits of a `WorkspaceEdit`, by file. */
  editsIn({ changes = {}, documentChanges = [] }) {
    const entries = [
      ...Object.entries(changes),
      ...documentChanges.map((each) => [each.textDocument.uri, each.edits]),
    ];
    return Object.fromEntries(entries.map(([uri, edits]) => [this.name(uri), edits]));
  }

  /** Gives nothing where the server refuses. */
  async renameEdits(name, where, newName = "renamed") {
    // The compiler refuses with an error, whose message the editor shows.
    const refused = (error) => (/cannot|can't/i.test(error.message) ? null : Promise.reject(error));
    if (!(await this.at("prepareRename", name, where).catch(refused))) return undefined;
    return this.editsIn(await this.at("rename", name, where, { newName }));
  }

  async renames(name, where) {
    const edits = await this.renameEdits(name, where);
    return (
      edits &&
      Object.entries(edits).flatMap(([file, all]) =>
        all.map(({ range }) => this.#named(this.uri(file), range)),
      )
    );
  }

  async inlayHints(name) {
    const hints = await this.ask("inlayHint", name, { range: this.range(name) });
    return hints.map(({ label, position, kind }) => ({
      text: typeof label === "string" ? label : label.map(({ value }) => value).join(""),
      index: this.index(name, position),
      isParameter: kind === 2,
    }));
  }

  async highlightedWords(name) {
    const { data } = await this.ask("semanticTokens/full", name);
    const words = [];
    for (let at = 0, line = 0, character = 0; at < data.length; at += 5) {
      [line, character] = [line + data[at], data[at] > 0 ? data[at + 1] : character + data[at + 1]];
      const start = this.indexOf(name, line, character);
      words.push(this.text(name).slice(start, start + data[at + 2]));
    }
    return words;
  }

  outline(name) {
    return this.ask("documentSymbol", name);
  }

  async formatted(name, piece) {
    const edits = await this.ask("rangeFormatting", name, {
      range: this.range(name, piece),
      options: FORMAT,
    });
    return this.edited(name, edits ?? []);
  }

  /** The edits of each action. */
  async actions(name, range, context) {
    const actions = await this.ask("codeAction", name, { range, context: { diagnostics: [], ...context } });
    return (actions ?? []).map(({ edit }) => this.editsIn(edit));
  }

  async fixes(name, piece) {
    const diagnostics = (await this.diagnostics(name)).filter(
      ({ range }) => this.slice(name, range) === piece,
    );
    return this.actions(name, this.range(name, piece), { diagnostics });
  }

  async organized(name) {
    const [edits] = await this.actions(name, this.range(name), { only: ["source.organizeImports"] });
    return this.edited(name, edits[name]);
  }

  /** The other requests that an editor makes as the cursor moves. */
  probe(name, index) {
    const position = this.location(name, index);
    return Promise.all([
      ...["signatureHelp", "definition", "typeDefinition", "documentHighlight"].map((method) =>
        this.at(method, name, index),
      ),
      this.ask("selectionRange", name, { positions: [position] }),
      this.actions(name, { start: position, end: position }),
    ]);
  }

  /** The process id of the compiler that the server last started. */
  get compilerPid() {
    return Number(this.log.flatMap((line) => /is process (\d+)/.exec(line)?.[1] ?? []).at(-1));
  }

  failures() {
    return this.log.filter((line) => /failed to|panic/.test(line));
  }

  /** Gives the server's exit code. */
  async close() {
    await this.request("shutdown");
    await this.notify("exit");
    return (await this.exited)[0];
  }
}
