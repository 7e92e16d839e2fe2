// Speaks tsserver's protocol to a real tsserver, as an editor does.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { relative } from "node:path";
import { createInterface } from "node:readline";

/** tsserver looks for plugins beside its own real path, which for a linked compiler is in this checkout. */
export function probeIn(project) {
  return ["--pluginProbeLocations", project.dir];
}

export class Editor {
  #child;
  #waiting = new Map();
  #seq = 0;
  #texts = new Map();

  constructor(project, { flags = probeIn(project) } = {}) {
    this.project = project;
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

  text(name) {
    return this.#texts.get(name) ?? this.project.read(name);
  }

  /** Opens a file, or sends the smallest edit that gives an open one this text. */
  async set(name, text = this.project.read(name)) {
    const file = this.project.path(name);
    const old = this.#texts.get(name);
    if (old === undefined) {
      this.#texts.set(name, text);
      return this.request("updateOpen", { openFiles: [{ file, fileContent: text }] });
    }
    const shorter = Math.min(old.length, text.length);
    let [head, tail] = [0, 0];
    while (head < shorter && old[head] === text[head]) head++;
    while (head + tail < shorter && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
    const [start, end] = [head, old.length - tail].map((index) => this.location(name, index));
    this.#texts.set(name, text);
    const textChanges = [{ start, end, newText: text.slice(head, text.length - tail) }];
    return this.request("updateOpen", { changedFiles: [{ fileName: file, textChanges }] });
  }

  /** `where` is an index, or a piece of the text with `^` at the place. */
  location(name, where) {
    const text = this.text(name);
    let index = where;
    if (typeof where === "string") {
      index = text.indexOf(where.replace("^", ""));
      if (index < 0) throw new Error(`${name} does not hold ${where}`);
      index += Math.max(where.indexOf("^"), 0);
    }
    const lines = text.slice(0, index).split("\n");
    return { line: lines.length, offset: lines.at(-1).length + 1 };
  }

  index(name, { line, offset }) {
    const above = this.text(name).split("\n", line - 1);
    return above.reduce((sum, { length }) => sum + length + 1, offset - 1);
  }

  slice(name, { start, end }) {
    return this.text(name).slice(this.index(name, start), this.index(name, end));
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

  /** The text that a file would have after `edits`. */
  edited(name, edits, text = this.text(name)) {
    for (const { start, end, newText } of [...edits]
      .reverse()
      .sort((a, b) => this.index(name, b.start) - this.index(name, a.start))) {
      text = text.slice(0, this.index(name, start)) + newText + text.slice(this.index(name, end));
    }
    return text;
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
