// The candidates of one source file, and its rewritten text. They are kept until the file changes.
import { firstGuess } from "../../analyze/resolve-candidates";
import type * as Ast from "../../compiler/ast";
import type { Compiler } from "../../compiler/syntax";
import { locate, TreeMismatch } from "../../rewrite/counterparts";
import { RewrittenText } from "../../rewrite/edits";
import { loweringEdits } from "../../rewrite/lowerings";
import type { Choice, LoweredFile } from "../../scan/choice";
import { scanFile, type ScannedFile } from "../../scan/scan";

export class FileState {
  /** As it is written. */
  readonly scanned: ScannedFile;
  choice: Choice = [];
  /** The text for the checker. Absent where nothing is lowered. */
  rewritten: RewrittenText | undefined;
  /** Set where syntax errors keep the file from being rewritten. */
  private isBroken = false;
  private located: LoweredFile | undefined;

  constructor(
    private readonly ts: Compiler,
    file: Ast.SourceFile,
    importsFramework: boolean,
  ) {
    this.scanned = scanFile(ts, file);
    this.choose(firstGuess(this.scanned, importsFramework));
  }

  /** Sets which candidates are lowered. Returns whether the rewritten text changed. */
  choose(wanted: Choice): boolean {
    const { ts, scanned } = this;
    const choice = this.isBroken ? wanted.map(() => undefined) : wanted;
    if (choice.length === this.choice.length && choice.every((each, index) => each === this.choice[index]))
      return false;
    this.choice = choice;
    this.located = undefined;
    this.rewritten = choice.some(Boolean)
      ? new RewrittenText(scanned.file.text, loweringEdits(ts, scanned, choice))
      : undefined;
    return true;
  }

  /**
   * The file's candidates in `tree`, which the compiler has parsed from the present text. Where syntax errors make
   * that impossible, this returns undefined and the file is no longer rewritten.
   */
  locateIn(tree: Ast.SourceFile, hasSyntaxErrors: () => boolean): LoweredFile | undefined {
    const { ts, scanned, choice, rewritten } = this;
    if (this.located?.file === tree) return this.located;
    if (tree === scanned.file) return (this.located = { ...scanned, choice });
    try {
      return (this.located = locate(
        ts,
        scanned,
        choice,
        rewritten ?? new RewrittenText(tree.text, []),
        tree,
      ));
    } catch (error) {
      if (!(error instanceof TreeMismatch) || !hasSyntaxErrors()) throw error;
      this.isBroken = true;
      this.choose(choice);
      return undefined;
    }
  }
}
