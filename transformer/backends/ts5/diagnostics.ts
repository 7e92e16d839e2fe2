// Converts the plugin's errors to diagnostics of TypeScript 5 and 6.
import type TS from "typescript";
import { CODES, type PluginError } from "../../check/diagnostics";
import type { TypeScript } from "./typescript";

export function missingTransformProgram(ts: TypeScript): TS.Diagnostic {
  const messageText =
    'weft-http/transformer must run before type checking. Add "transformProgram": true to its entry ' +
    'under "plugins" in tsconfig.json.';
  const category = ts.DiagnosticCategory.Error;
  return { category, code: CODES.setUp, messageText, file: undefined, start: undefined, length: undefined };
}

export function toDiagnostic(
  ts: TypeScript,
  file: TS.SourceFile,
  { code, span, message }: PluginError,
): TS.Diagnostic {
  const location = { file, start: span.pos, length: span.end - span.pos };
  return { category: ts.DiagnosticCategory.Error, code, messageText: message, ...location };
}

export function startsOf(diagnostics: readonly TS.Diagnostic[]): number[] {
  return diagnostics.flatMap(({ start }) => start ?? []);
}
