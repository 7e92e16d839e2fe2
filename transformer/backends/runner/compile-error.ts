/** Lines count from 1 and columns from 0, as in bundlers. */
export interface ErrorLocation {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** The host for either compiler's `formatDiagnostics`. */
export const FORMAT_HOST = {
  getCanonicalFileName: (name: string): string => name,
  getCurrentDirectory: (): string => process.cwd(),
  getNewLine: (): string => "\n",
};

/** Errors in the user's files, formatted as `tsc` formats them. */
export class CompileError extends Error {
  // Private, so that Node does not print them with an uncaught error.
  readonly #location: ErrorLocation | undefined;
  readonly #dependencies: readonly string[];

  constructor(text: string, location: ErrorLocation | undefined, dependencies: readonly string[]) {
    super(text.trimEnd());
    // Stack frames inside the compiler would only bury the message.
    this.stack = this.message;
    this.#location = location;
    this.#dependencies = dependencies;
  }

  /** The location of the first error. */
  get location(): ErrorLocation | undefined {
    return this.#location;
  }

  /** The files in which an edit may fix the errors. Some may not exist yet. */
  get dependencies(): readonly string[] {
    return this.#dependencies;
  }
}
