// What the clients of tsserver and of `weft-http lsp` have in common: the open files, and places in them.

export class Client {
  texts = new Map();

  constructor(project) {
    this.project = project;
  }

  text(name) {
    return this.texts.get(name) ?? this.project.read(name);
  }

  /** Opens a file, or sends the smallest edit that gives an open one this text. */
  set(name, text = this.project.read(name)) {
    const old = this.texts.get(name);
    if (old === undefined) {
      this.texts.set(name, text);
      return this.open(name, text);
    }
    const shorter = Math.min(old.length, text.length);
    // An edit must not start or end within a line break or a surrogate pair.
    const splits = (index) =>
      /^(?:\r\n|[\ud800-\udbff][^])$/.test(old.slice(Math.max(0, index - 1), index + 1));
    let [head, tail] = [0, 0];
    while (head < shorter && old[head] === text[head]) head++;
    if (splits(head)) head--;
    while (head + tail < shorter && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
    if (tail > 0 && splits(old.length - tail)) tail--;
    const [start, end] = [head, old.length - tail].map((index) => this.location(name, index));
    this.texts.set(name, text);
    return this.change(name, { start, end }, text.slice(head, text.length - tail));
  }

  /** The line and column, from 0. `where` is an index, or a piece of the text with `^` at the place. */
  place(name, where) {
    const text = this.text(name);
    let index = where;
    if (typeof where === "string") {
      index = text.indexOf(where.replace("^", ""));
      if (index < 0) throw new Error(`${name} does not hold ${where}`);
      index += Math.max(where.indexOf("^"), 0);
    }
    const lines = text.slice(0, index).split("\n");
    return { line: lines.length - 1, character: lines.at(-1).length };
  }

  indexOf(name, line, character) {
    const above = this.text(name).split("\n", line);
    return above.reduce((sum, { length }) => sum + length + 1, character);
  }

  slice(name, { start, end }) {
    return this.text(name).slice(this.index(name, start), this.index(name, end));
  }

  /** The text that a file would have after `edits`. */
  edited(name, edits) {
    let text = this.text(name);
    for (const { start, end, newText } of edits
      .map((edit) => ({ ...edit.range, ...edit }))
      .reverse()
      .sort((a, b) => this.index(name, b.start) - this.index(name, a.start))) {
      text = text.slice(0, this.index(name, start)) + newText + text.slice(this.index(name, end));
    }
    return text;
  }
}
