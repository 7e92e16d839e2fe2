// Tracks which AST, original or lowered, a project's program receives for each file.
import type TS from "typescript";
import type { Choice, LoweredFile } from "../../../scan/choice";
import { scanFile } from "../../../scan/scan";
import type { TypeScript } from "../typescript";
import { parseWithBothViews } from "./ast-views";
import { guessChoice, candidateKeys, type PreviousChoice } from "../../../analyze/guess-choice";

/** One version of a file's text. */
export interface Document {
  /** The host's AST, with nothing lowered. */
  readonly unlowered: LoweredFile;
  readonly keys: readonly string[];
  loweredFile: LoweredFile;
  /** Whether a checker has confirmed the choice since the file or any of its dependencies last changed. */
  isResolved: boolean;
}

export class Documents {
  /** Keyed by the host's AST and by each lowered AST made from it. */
  private readonly byAst = new WeakMap<TS.SourceFile, Document>();
  private readonly previousChoices = new Map<string, PreviousChoice>();

  constructor(
    private readonly ts: TypeScript,
    private readonly options: () => TS.CompilerOptions,
  ) {}

  of(file: TS.SourceFile): Document | undefined {
    return this.byAst.get(file);
  }

  /** The AST to give to the program. The host reuses `file` until its text changes, so only edited files are parsed. */
  astFor(file: TS.SourceFile): TS.SourceFile {
    if (file.isDeclarationFile || file.flags & this.ts.NodeFlags.JsonFile) return file;
    return (this.byAst.get(file) ?? this.open(file)).loweredFile.file;
  }

  /** Lowers the document according to `choice`. Returns whether its AST changed. */
  applyChoice(document: Document, choice: Choice): boolean {
    const { unlowered, keys, loweredFile } = document;
    this.previousChoices.set(unlowered.file.fileName, { keys, choice });
    if (choice.every((notation, index) => notation === loweredFile.choice[index])) return false;
    document.loweredFile = choice.some(Boolean)
      ? parseWithBothViews(this.ts, unlowered.file, choice, this.options())
      : unlowered;
    this.byAst.set(document.loweredFile.file, document);
    return true;
  }

  /** Drops what is stored for files that are no longer in the project. */
  prune(program: TS.Program): void {
    for (const name of this.previousChoices.keys())
      if (!program.getSourceFile(name)) this.previousChoices.delete(name);
  }

  private open(file: TS.SourceFile): Document {
    const scanned = scanFile(this.ts, file);
    const unlowered = { ...scanned, choice: scanned.candidates.map(() => undefined) };
    const document = { unlowered, keys: candidateKeys(scanned), loweredFile: unlowered, isResolved: false };
    this.byAst.set(file, document);
    this.applyChoice(document, guessChoice(scanned, document.keys, this.previousChoices.get(file.fileName)));
    return document;
  }
}
