// Speaks tsserver's protocol to a real tsserver, as an editor does.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { relative } from "node:path";
import { createInterface } from "node:readline";
import { Client } from "./client.mjs";

/** tsserver looks for plugins beside its own real path, which for a linked compiler is in this checkout. */
export function probeIn(project) {
  return ["--pluginProbeLocations", project.dir];
}

export class Editor extends Client {
  #child;
  #waiting = new Map();
  #seq = 0;

  constructor(project, { flags = probeIn(project) } = {}) {
    super(project);
    const args = [
      ...[
        "node_modules/typescript/lib/tsserver.js",
        "--disableAutomaticTypingAcquisition",
        "--suppressDiagnosticEvents",
      ],
      ...["--logVerbosity", "normal", "--logFile", project.path("tsserver.log"), ...flags],
    ];
    this.#child = spawn(process.execPath, args, { cwd: project.dir, stdio: ["pipe", "pipe", "inherit"] });
    process.on("exit", () => this.#child.kill());
    this.#child.on("exit", () => this.#waiting.forEach((answer) => answer({ message: "tsserver ended" })));
    createInterface({ input: this.#child.stdout }).on("line", (line) => {
      const message = line.startsWith("{") ? JSON.parse(line) : {};
      if (message.type === "response") this.#waiting.get(message.request_seq)?.(message);
    });
  }

  /** The number that the next request will have. */
  get nextSeq() {
    return this.#seq + 1;
  }

  /** Gives the body of the response. Throws where tsserver failed, but not where it had nothing to say. */
  async request(command, args) {
    const seq = ++this.#seq;
    this.#child.stdin.write(`${JSON.stringify({ seq, type: "request", command, arguments: args })}\n`);
    const { success, message, body } = await new Promise((answer) => this.#waiting.set(seq, answer));
    this.#waiting.delete(seq);
    if (success || message === "No content available.") return body;
    throw new Error(`${command} ${JSON.stringify(args)}: ${message}`);
  }

  open(name, text) {
    return this.request("updateOpen", { openFiles: [{ file: this.project.path(name), fileContent: text }] });
  }

  change(name, range, newText) {
    const changedFiles = [{ fileName: this.project.path(name), textChanges: [{ ...range, newText }] }];
    return this.request("updateOpen", { changedFiles });
  }

  location(name, where) {
    const { line, character } = this.place(name, where);
    return { line: line + 1, offset: character + 1 };
  }

  index(name, { line, offset }) {
    return this.indexOf(name, line - 1, offset - 1);
  }

  /** The name in the project of a file that tsserver names. */
  name(file) {
    return relative(this.project.dir, file);
  }

  ask(command, name, args) {
    return this.request(command, { file: this.project.path(name), ...args });
  }

  at(command, name, where, args) {
    return this.ask(command, name, { ...this.location(name, where), ...args });
  }

  /** The range of a piece of the text, as refactorings and code fixes take it. */
  range(name, piece) {
    const [start, end] = [piece, `${piece}^`].map((where) => this.location(name, where));
    return { startLine: start.line, startOffset: start.offset, endLine: end.line, endOffset: end.offset };
  }

  /** Each error of the checker's as "code text". */
  async errors(name) {
    const found = await this.ask("semanticDiagnosticsSync", name);
    return found.map((each) => `${each.code} ${this.slice(name, each)}`);
  }

  async hover(name, where) {
    return (await this.at("quickinfo", name, where))?.displayString;
  }

  async completions(name, where) {
    return (await this.at("completionInfo", name, where))?.entries.map((entry) => entry.name) ?? [];
  }

  /** Each error of the checker's as "line:column code". */
  async errorPlaces(name) {
    const found = await this.ask("semanticDiagnosticsSync", name);
    return found.map(({ start, code }) => `${start.line}:${start.offset} ${code}`);
  }

  /** Errors of every kind, and suggestions. */
  async diagnostics(name) {
    const kinds = ["syntactic", "semantic", "suggestion"];
    return (await Promise.all(kinds.map((kind) => this.ask(`${kind}DiagnosticsSync`, name)))).flat();
  }

  async signature(name, where) {
    const found = await this.at("signatureHelp", name, where);
    const item = found?.items[found.selectedItemIndex];
    const parts = item && [item.prefixDisplayParts, ...item.parameters.map((one) => one.displayParts)].flat();
    return parts?.map(({ text }) => text).join("");
  }

  #named(file, span) {
    return { file: this.name(file), text: this.slice(this.name(file), span) };
  }

  async definitions(name, where) {
    const { definitions } = await this.at("definitionAndBoundSpan", name, where);
    return definitions.map((each) => this.#named(each.file, each));
  }

  async references(name, where) {
    return (await this.at("references", name, where)).refs.map((each) => this.#named(each.file, each));
  }

  /** Gives nothing where the server refuses. */
  async renames(name, where) {
    const { info, locs } = await this.at("rename", name, where);
    if (!info.canRename) return undefined;
    return locs.flatMap(({ file, locs }) => locs.map((span) => this.#named(file, span)));
  }

  async inlayHints(name) {
    const hints = await this.ask("provideInlayHints", name, { start: 0, length: this.text(name).length });
    return hints.map(({ text, position, kind }) => {
      return { text, index: this.index(name, position), isParameter: kind === "Parameter" };
    });
  }

  async highlightedWords(name) {
    const text = this.text(name);
    const span = { start: 0, length: text.length, format: "2020" };
    const { spans } = await this.ask("encodedSemanticClassifications-full", name, span);
    return spans.flatMap((start, index) => (index % 3 ? [] : [text.slice(start, start + spans[index + 1])]));
  }

  outline(name) {
    return this.ask("navtree", name);
  }

  async formatted(name, piece) {
    const { startLine: line, startOffset: offset, ...end } = this.range(name, piece);
    return this.edited(name, await this.ask("format", name, { line, offset, ...end }));
  }

  /** The edits of each fix for an unknown name. */
  async fixes(name, piece) {
    const fixes = await this.ask("getCodeFixes", name, {
      ...this.range(name, piece),
      errorCodes: [2304, 2552],
    });
    return fixes.map(({ changes }) => changes);
  }

  async organized(name) {
    const scope = { type: "file", args: { file: this.project.path(name) } };
    const [{ textChanges }] = await this.request("organizeImports", { scope });
    return this.edited(name, textChanges);
  }

  /** The other requests that an editor makes as the cursor moves. */
  probe(name, index) {
    const location = this.location(name, index);
    return Promise.all([
      ...["signatureHelp", "definitionAndBoundSpan", "typeDefinition"].map((command) =>
        this.at(command, name, index),
      ),
      this.ask("selectionRange", name, { locations: [location] }),
      this.ask("getApplicableRefactors", name, { ...location, triggerReason: "invoked" }),
      this.at("documentHighlights", name, index, { filesToSearch: [this.project.path(name)] }),
    ]);
  }

  /** What the plugin has logged as failures. */
  failures() {
    return this.project.read("tsserver.log").match(/weft-http\/editor failed.*\n.*/g) ?? [];
  }

  async close() {
    this.#child.stdin.end();
    await once(this.#child, "exit");
  }
}
