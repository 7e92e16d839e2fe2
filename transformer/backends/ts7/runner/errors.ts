import { resolve } from "node:path";
import { CompileError, FORMAT_HOST } from "../../runner/compile-error";
import type { Native } from "../native";
import type { Session } from "../session";

export function toCompileError(
  { modules }: Session,
  errors: readonly Native.Diagnostic[],
  dependencies: readonly string[],
): CompileError {
  const { fileName, startPosition: start } = errors[0] ?? {};
  const location =
    fileName && start
      ? { file: resolve(fileName), line: start.line + 1, column: start.character }
      : undefined;
  return new CompileError(modules.sync.formatDiagnostics(errors, FORMAT_HOST), location, dependencies);
}
