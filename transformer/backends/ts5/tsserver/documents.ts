// Tracks which AST, original or lowered, a project's program receives for each file.
import type TS from "typescript";
import type { Choice, LoweredFile } from "../../../scan/choice";
import { scanFile } from "../../../scan/scan";
import type { TypeScript } from "../typescript";
import { withTwoFaces } from "./ast-views";
import { guess, keysOf, type Memory } from "./guess-choice";

/** One version of a file's text. */
export interface Document {
  /** The host's AST, with nothing lowered. */
  readonly plain: LoweredFile;
  readonly keys: readonly string[];
  loweredFile: LoweredFile;
  /** Whether a checker has confirmed the choice since the file or any of its dependencies last changed. */
  isResolved: boolean;
}

export class Documents {
  /** Keyed by the host's AST and by each lowered AST made from it. */
  private readonly byTree = new WeakMap<TS.SourceFile, Document>();
  private readonly memories = new Map<string, Memory>();

  constructor(
    private readonly ts: TypeScript,
    private readonly options: () => TS.CompilerOptions,
  ) {}

  of(file: TS.SourceFile): Document | undefined {
    return this.byTree.get(file);
  }

  /** The AST to give to the program. The host reuses `file` until its text changes, so only edited files are parsed. */
  treeFor(file: TS.SourceFile): TS.SourceFile {
    if (file.isDeclarationFile || file.flags & this.ts.NodeFlags.JsonFile) return file;
    return (this.byTree.get(file) ?? this.open(file)).loweredFile.file;
  }

  /** Lowers the document according to `choice`. Returns whether its AST changed. */
  choose(document: Document, choice: Choice): boolean {
    const { plain, keys, loweredFile } = document;
    this.memories.set(plain.file.fileName, { keys, choice });
    if (choice.every((notation, index) => notation === loweredFile.choice[index])) return false;
    document.loweredFile = choice.some(Boolean)
      ? withTwoFaces(this.ts, plain.file, choice, this.options())
      : plain;
    this.byTree.set(document.loweredFile.file, document);
    return true;
  }

  /** Drops what is stored for files that are no longer in the project. */
  prune(program: TS.Program): void {
    for (const name of this.memories.keys()) if (!program.getSourceFile(name)) this.memories.delete(name);
  }

  private open(file: TS.SourceFile): Document {
    const found = scanFile(this.ts, file);
    const plain = { ...found, choice: found.candidates.map(() => undefined) };
    const document = { plain, keys: keysOf(found), loweredFile: plain, isResolved: false };
    this.byTree.set(file, document);
    this.choose(document, guess(found, document.keys, this.memories.get(file.fileName)));
    return document;
  }
}
