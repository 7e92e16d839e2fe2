// Edits a JSON file in place, keeping its comments, indentation and line endings.
import { readFileSync, writeFileSync } from "node:fs";
import { applyEdits, modify, parse, printParseErrorCode, type JSONPath, type ParseError } from "jsonc-parser";

/** Stops `init`. Its message is printed without a stack trace. */
export class SetUpError extends Error {}

export class JsonFile {
  readonly #original: string | undefined;
  #text: string;

  /** `initial` is the content of a file that does not exist yet. */
  constructor(
    readonly path: string,
    initial?: object,
  ) {
    this.#original = initial ? undefined : readFileSync(path, "utf8");
    this.#text = this.#original ?? `${JSON.stringify(initial, null, 2)}\n`;
    this.get();
  }

  get(...path: JSONPath): unknown {
    const errors: ParseError[] = [];
    const text = this.#text.replace(/^\ufeff/, " ");
    const root: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    if (errors[0]) {
      const line = text.slice(0, errors[0].offset).split("\n").length;
      const cause = printParseErrorCode(errors[0].error);
      throw new SetUpError(`${this.path} is not valid JSON (${cause}, line ${line}). Nothing was changed.`);
    }
    let value = root;
    for (const [depth, key] of path.entries()) {
      if (value === undefined) break;
      if (typeof value !== "object" || value === null || Array.isArray(value) !== (typeof key === "number")) {
        const location = path.slice(0, depth).join(".") || "its content";
        throw new SetUpError(
          `${this.path}: expected ${location} to be an ${typeof key === "number" ? "array" : "object"}.`,
        );
      }
      value = (value as Record<string | number, unknown>)[key];
    }
    return value;
  }

  /** Inserts a new nested key first in its object: appending could separate the last key from its trailing comment. */
  set(path: JSONPath, value: unknown): void {
    const indent = /^[ \t]+(?=")/m.exec(this.#text)?.[0] ?? "  ";
    const eol = this.#text.includes("\r\n") ? "\r\n" : "\n";
    const formattingOptions = { insertSpaces: !indent.includes("\t"), tabSize: indent.length, eol };
    const appends = path.length === 1 || (this.get(path[0]!) === undefined && !/\/[/*]/.test(this.#text));
    const getInsertionIndex = (keys: string[]): number => (appends ? keys.length : 0);
    this.#text = applyEdits(
      this.#text,
      modify(this.#text, path, value, { formattingOptions, getInsertionIndex }),
    );
  }

  save(): void {
    if (this.#text !== this.#original) writeFileSync(this.path, this.#text);
  }
}
