// The tree that a project's program is given for each file.
import type TS from "typescript";
import type { Compiler } from "../internals";
import { survey } from "../../../scan/scan";
import type { Choice, Variant } from "../file-state";
import { withTwoFaces } from "./faces";
import { guess, keysOf, type Memory } from "./guess";

/** One text of one file. */
export interface Document {
  /** The host's own tree. */
  readonly plain: Variant;
  readonly keys: readonly string[];
  variant: Variant;
  /** Whether a checker has agreed with the choice since anything that the file can see last changed. */
  isSettled: boolean;
}

export class Documents {
  /** By the host's tree, and by each tree that was made from it. */
  private readonly byTree = new WeakMap<TS.SourceFile, Document>();
  private readonly memories = new Map<string, Memory>();

  constructor(
    private readonly ts: Compiler,
    private readonly options: () => TS.CompilerOptions,
  ) {}

  of(file: TS.SourceFile): Document | undefined {
    return this.byTree.get(file);
  }

  /** The host keeps the tree of a file until its text changes, so only an edited file is parsed here. */
  treeFor(file: TS.SourceFile): TS.SourceFile {
    if (file.isDeclarationFile || file.flags & this.ts.NodeFlags.JsonFile) return file;
    return (this.byTree.get(file) ?? this.open(file)).variant.file;
  }

  /** Gives whether that changes the document's tree. */
  choose(document: Document, choice: Choice): boolean {
    const { plain, keys, variant } = document;
    this.memories.set(plain.file.fileName, { keys, choice });
    if (choice.every((notation, index) => notation === variant.choice[index])) return false;
    document.variant = choice.some(Boolean)
      ? withTwoFaces(this.ts, plain.file, choice, this.options())
      : plain;
    this.byTree.set(document.variant.file, document);
    return true;
  }

  /** Forgets the files that have left the project. */
  prune(program: TS.Program): void {
    for (const name of this.memories.keys()) if (!program.getSourceFile(name)) this.memories.delete(name);
  }

  private open(file: TS.SourceFile): Document {
    const found = survey(this.ts, file);
    const plain = { ...found, choice: found.sites.map(() => undefined) };
    const document = { plain, keys: keysOf(found), variant: plain, isSettled: false };
    this.byTree.set(file, document);
    this.choose(document, guess(found, document.keys, this.memories.get(file.fileName)));
    return document;
  }
}
