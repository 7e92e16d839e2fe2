// The whole-program interface that each back end implements.
import type * as Ast from "./ast";
import type { Checker } from "./checker";
import type { Compiler } from "./syntax";

/** The compiler options that affect generated code. */
export interface ProgramOptions {
  readonly allowImportingTsExtensions?: boolean | undefined;
  readonly experimentalDecorators?: boolean | undefined;
  readonly rewriteRelativeImportExtensions?: boolean | undefined;
}

export interface Program {
  readonly options: ProgramOptions;
  /**
   * A back end may use a separate checker for each purpose, because a query can affect the compiler's output.
   * - "recognition": types of expressions, which checking the file computes anyway.
   * - "validators" and "metadata": types that are read to their full depth.
   */
  getChecker(purpose: "recognition" | "validators" | "metadata"): Checker;
  /** Whether `file` is one of the compiler's own `lib.*.d.ts`. */
  isDefaultLibrary(file: Ast.SourceFile): boolean;
  /**
   * For a declaration file emitted by another project of the workspace, returns the source file that it was built from.
   */
  getSourceOfDeclarations(file: Ast.SourceFile): Ast.SourceFile | undefined;
}

/** Everything needed to inspect types. */
export interface TypeContext {
  readonly ts: Compiler;
  readonly program: Program;
  readonly checker: Checker;
}
