// One file that is open in the editor or can see a filter, and the text that the compiler is to have for it.
import { candidateKeys, guessChoice, type PreviousChoice } from "../../../analyze/guess-choice";
import type * as Ast from "../../../compiler/ast";
import type { RewrittenText } from "../../../rewrite/edits";
import { notationsOf, type Choice } from "../../../scan/choice";
import { FileState } from "../file-state";
import type { Session } from "../session";
import { syntaxTree } from "../sources";
import { patch } from "./patch";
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
  /** Stands in for `parsed` after small edits to a confirmed text. */
  private patched: RewrittenText | undefined;
  private previous: PreviousChoice | undefined;
  /** The outline of the last text whose choice a checker has confirmed. */
  private confirmed: string | undefined;

  constructor(
    private readonly session: Session,
    public uri: string,
    /** Absent for a buffer that is not a source file on disk. That is never lowered. */
    readonly name: string | undefined,
    private written: string,
    /** Called when a parse has replaced a patched text. */
    private readonly onParse: (document: Document) => void,
  ) {}

  get source(): string {
    return this.written;
  }

  set source(text: string) {
    if (text === this.written) return;
    if (this.parsed) this.previous = { keys: candidateKeys(this.parsed.scanned), choice: this.parsed.choice };
    const base = this.patched ?? this.patchable();
    this.patched = base && patch(base, text);
    this.written = text;
    this.parsed = undefined;
  }

  /** The text for the compiler, where anything is lowered. Unlike `state`, it may save a parse. */
  get rewritten(): RewrittenText | undefined {
    return this.patched ?? this.state?.rewritten;
  }

  /** If so, every template in the file is lowered. */
  get isPatched(): boolean {
    return this.patched !== undefined;
  }

  /** After an edit, its choice is a guess from the choice before. */
  get state(): FileState | undefined {
    if (!this.isUser || this.name === undefined) return undefined;
    if (this.parsed) return this.parsed;
    const retained = this.session.api.createSourceFile(this.name, this.written);
    const state = new FileState(this.session.modules.ts, syntaxTree(retained.sourceFile), false);
    retained.dispose();
    state.choose(guessChoice(state.scanned, candidateKeys(state.scanned), this.previous));
    if (this.patched) this.onParse(this);
    this.patched = undefined;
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
    return this.isPatched || this.outline() === this.confirmed;
  }

  /** An edit may complete a half-typed template, which only a parse can tell. */
  private patchable(): RewrittenText | undefined {
    const { parsed } = this;
    if (!parsed?.rewritten || !this.isGuessSafe) return undefined;
    const isOpen = parsed.scanned.candidates.some(
      ({ kind }, index) => kind === "template" && !parsed.choice[index],
    );
    return isOpen ? undefined : parsed.rewritten;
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
