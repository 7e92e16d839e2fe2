// An ESLint rule that reports the compiler plugin's errors about filters that never run.
import type TS from "typescript";
import { isDroppedFilter } from "../../check/diagnostics";

interface Position {
  readonly line: number;
  readonly column: number;
}

/** The members of ESLint's rule context that the rule uses. */
interface Context {
  readonly sourceCode: {
    readonly parserServices?: { readonly weftErrors?: () => readonly TS.Diagnostic[] };
    getLocFromIndex(index: number): Position;
  };
  report(problem: { message: string; loc: { start: Position; end: Position } }): void;
}

export function create(context: Context): { Program(): void } {
  const { sourceCode } = context;
  const errors = sourceCode.parserServices?.weftErrors;
  if (!errors) {
    throw new Error(
      'no-dropped-filter needs types. Use weft-http/eslint as the parser, with "projectService" or "project" ' +
        "in parserOptions, and enable the rule only for files of the TypeScript project.",
    );
  }
  return {
    Program() {
      for (const { start = 0, length = 0, messageText } of errors().filter(isDroppedFilter)) {
        const loc = {
          start: sourceCode.getLocFromIndex(start),
          end: sourceCode.getLocFromIndex(start + length),
        };
        context.report({
          message: typeof messageText === "string" ? messageText : messageText.messageText,
          loc,
        });
      }
    },
  };
}
