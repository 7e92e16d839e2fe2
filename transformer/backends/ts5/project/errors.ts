import { resolve } from "node:path";
import type TS from "typescript";
import type { TypeScript } from "../typescript";

/** Errors in the user's files, worded as `tsc` words them. */
export class CompileError extends Error {
  readonly #place: { file: string; line: number; column: number } | undefined;
  readonly #dependencies: readonly string[];

  constructor(ts: TypeScript, errors: readonly TS.Diagnostic[], dependencies: readonly string[] = []) {
    const text = ts.formatDiagnostics(errors, {
      getCanonicalFileName: (name) => name,
      getCurrentDirectory: () => process.cwd(),
      getNewLine: () => "\n",
    });
    super(text.trimEnd());
    // Frames inside the compiler would only bury the message.
    this.stack = this.message;
    this.#dependencies = dependencies;
    const { file, start = 0 } = errors[0] ?? {};
    if (!file) return;
    const { line, character } = file.getLineAndCharacterOfPosition(start);
    this.#place = { file: resolve(file.fileName), line: line + 1, column: character };
  }

  /** Of the first error. Lines count from 1 and columns from 0, as bundlers have it. */
  get place(): { file: string; line: number; column: number } | undefined {
    return this.#place;
  }

  /** The files in which an edit may mend the errors. Some may not exist yet. */
  get dependencies(): readonly string[] {
    return this.#dependencies;
  }
}
