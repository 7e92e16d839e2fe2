import { resolve } from "node:path";
import type TS from "typescript";
import { CompileError, FORMAT_HOST } from "../../runner/compile-error";
import type { TypeScript } from "../typescript";

export function toCompileError(
  ts: TypeScript,
  errors: readonly TS.Diagnostic[],
  dependencies: readonly string[] = [],
): CompileError {
  const text = ts.formatDiagnostics(errors, FORMAT_HOST);
  const { file, start = 0 } = errors[0] ?? {};
  if (!file) return new CompileError(text, undefined, dependencies);
  const { line, character } = file.getLineAndCharacterOfPosition(start);
  const location = { file: resolve(file.fileName), line: line + 1, column: character };
  return new CompileError(text, location, dependencies);
}
