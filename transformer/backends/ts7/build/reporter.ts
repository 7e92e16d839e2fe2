// Prints errors, summaries and status lines in tsc's formats.
import { relative } from "node:path";
import type { Native, NativeModules } from "../native";
import type { CompilerOptions } from "./arguments";

const ERROR_CATEGORY = 1;
const CLEAR_SCREEN = "\x1b[2J\x1b[3J\x1b[H";

const grey = (text: string): string => `\x1b[90m${text}\x1b[0m`;

/** An error that belongs to no file. */
export function generalError(code: number, text: string): Native.Diagnostic {
  return { pos: -1, end: -1, code, category: ERROR_CATEGORY, text };
}

export function relativePath(path: string): string {
  return relative(".", path).replaceAll("\\", "/");
}

export function countErrors(diagnostics: readonly Native.Diagnostic[]): number {
  return diagnostics.filter(({ category }) => category === ERROR_CATEGORY).length;
}

export class Reporter {
  private readonly isPretty: boolean;

  constructor(
    private readonly modules: NativeModules,
    private readonly host: Native.FormatDiagnosticsHost,
    private readonly options: CompilerOptions,
  ) {
    const { NO_COLOR, FORCE_COLOR } = process.env;
    this.isPretty = options.pretty ?? (!NO_COLOR && (Boolean(FORCE_COLOR) || process.stdout.isTTY));
  }

  diagnostics(diagnostics: readonly Native.Diagnostic[]): void {
    const { formatDiagnostics, formatDiagnosticsWithColorAndContext } = this.modules.sync;
    const format = (each: Native.Diagnostic): string =>
      this.isPretty
        ? `${formatDiagnosticsWithColorAndContext([each], this.host)}\n`
        : formatDiagnostics([each], this.host);
    this.write(diagnostics.map(format).join(""));
  }

  lines(lines: readonly string[]): void {
    process.stdout.write(lines.map((line) => `${line}\n`).join(""));
  }

  status(message: string): void {
    const time = new Date().toLocaleTimeString("en-US", {
      hour: "2-digit",
      minute: "2-digit",
      second: "2-digit",
    });
    const plain = time.replace(/\s/, " ");
    this.write(`${this.isPretty ? `[${grey(plain)}]` : `${plain} -`} ${message}\n\n`);
  }

  /** The status line that starts a round of watch mode. */
  startRound(message: string): void {
    if (!this.options.preserveWatchOutput) this.write(CLEAR_SCREEN);
    this.status(message);
  }

  summary(diagnostics: readonly Native.Diagnostic[]): void {
    const errors = diagnostics.filter(({ category }) => category === ERROR_CATEGORY);
    if (!this.isPretty || errors.length === 0) return;
    const files = new Map<string, { readonly place: string; count: number }>();
    for (const { fileName, startPosition } of errors) {
      if (fileName === undefined) continue;
      const place = relativePath(fileName) + grey(`:${(startPosition?.line ?? 0) + 1}`);
      if (!files.has(fileName)) files.set(fileName, { place, count: 0 });
      files.get(fileName)!.count++;
    }
    const rows = [...files.keys()].sort().map((name) => files.get(name)!);
    const found = errors.length === 1 ? "Found 1 error" : `Found ${errors.length} errors`;
    if (rows.length > 1) {
      const table = rows.map(({ place, count }) => `${String(count).padStart("Errors".length)}  ${place}\n`);
      this.write(`\n${found} in ${rows.length} files.\n\nErrors  Files\n${table.join("")}\n`);
    } else if (!rows[0]) this.write(`\n${found}.\n\n`);
    else
      this.write(
        `\n${found} in ${errors.length === 1 ? "" : "the same file, starting at: "}${rows[0].place}\n\n`,
      );
  }

  private write(text: string): void {
    if (!this.options.quiet) process.stdout.write(text);
  }
}
