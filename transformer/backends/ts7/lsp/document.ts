// One file that is open in the editor or can see a filter, and the text that the compiler is to have for it.
import { candidateKeys, guessChoice, type PreviousChoice } from "../../../analyze/guess-choice";
import type * as Ast from "../../../compiler/ast";
import { notationsOf, type Choice } from "../../../scan/choice";
import { FileState } from "../file-state";
import type { Session } from "../session";
import { syntaxTree } from "../sources";
import { dependencyKey } from "./project-graph";

export class Document {
  /** Set while the editor has the file open. Otherwise `source` is what was on disk at `stamp`. */
  languageId: string | undefined;
  stamp: string | undefined;
  /** False once the file is known to see no filter. It is then not even parsed. */
  isUser = true;
  /** What the compiler has as the text of an open file. Absent while it reads the file from disk. */
  sent: string | undefined;
  private parsed: FileState | undefined;
  private previous: PreviousChoice | undefined;
  /** The outline of the last text whose choice a checker has confirmed. */
  private confirmed: string | undefined;

  constructor(
    private readonly session: Session,
    public uri: string,
    /** Absent for a buffer that is not a source file on disk. That is never lowered. */
    readonly name: string | undefined,
    private written: string,
  ) {}

  get source(): string {
    return this.written;
  }

  set source(text: string) {
    if (text === this.written) return;
    if (this.parsed) this.previous = { keys: candidateKeys(this.parsed.scanned), choice: this.parsed.choice };
    this.written = text;
    this.parsed = undefined;
  }

  /** After an edit, its choice is a guess from the choice before. */
  get state(): FileState | undefined {
    if (!this.isUser || this.name === undefined) return undefined;
    if (this.parsed) return this.parsed;
    const retained = this.session.api.createSourceFile(this.name, this.written);
    const state = new FileState(this.session.modules.ts, syntaxTree(retained.sourceFile), false);
    retained.dispose();
    state.choose(guessChoice(state.scanned, candidateKeys(state.scanned), this.previous));
    return (this.parsed = state);
  }

  /** Saves a parse, where the compiler already has a tree of the source. */
  adopt(tree: Ast.SourceFile, importsFramework: boolean): void {
    this.parsed = new FileState(this.session.modules.ts, tree, importsFramework);
  }

  /** Takes a checker's choice. Gives whether that changes the text. */
  confirm(choice: Choice): boolean {
    this.confirmed = this.outline();
    return this.state?.choose(choice) ?? false;
  }

  /** Whether the edits since the last `confirm` have kept the imports and the kinds of candidate. */
  get isGuessSafe(): boolean {
    return this.outline() === this.confirmed;
  }

  private outline(): string {
    const scanned = this.state?.scanned;
    if (!scanned) return "";
    return [
      dependencyKey(this.session.modules.ts, scanned.file),
      ...scanned.candidates.map(notationsOf),
    ].join("\n");
  }
}
