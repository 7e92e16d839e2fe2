// What the transformer asks about a program as a whole.
import type * as Ast from "./ast";
import type { Checker } from "./checker";
import type { Compiler } from "./syntax";

/** The compiler options that change what is generated. */
export interface ProgramOptions {
  readonly allowImportingTsExtensions?: boolean | undefined;
  readonly experimentalDecorators?: boolean | undefined;
  readonly rewriteRelativeImportExtensions?: boolean | undefined;
}

export interface Program {
  readonly options: ProgramOptions;
  /**
   * A back end may keep several checkers, since a question can leave a trace in the compiler's own output.
   * - "recognition": the types of expressions, which checking the file works out anyway.
   * - "validators" and "metadata": types that are read to their full depth.
   */
  getChecker(purpose: "recognition" | "validators" | "metadata"): Checker;
  /** Whether `file` is one of the compiler's own `lib.*.d.ts`. */
  isDefaultLibrary(file: Ast.SourceFile): boolean;
  /** For a declaration file that a referenced project emitted, the source that it was made from. */
  getSourceOfDeclarations(file: Ast.SourceFile): Ast.SourceFile | undefined;
}

/** What reading types needs. */
export interface TypeContext {
  readonly ts: Compiler;
  readonly program: Program;
  readonly checker: Checker;
}
