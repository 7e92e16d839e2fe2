import { createHash } from "node:crypto";
import type TS from "typescript";
import { chosen, type Choice, type LoweredFile } from "../../scan/choice";
import { scanFile, type ScannedFile } from "../../scan/scan";
import { reparse } from "./internals";
import { rewriteAst } from "./rewrite-ast";
import type { TypeScript } from "./typescript";

/** Lowers the chosen candidates in place. The AST must not be bound yet. */
export function rewriteChosen(ts: TypeScript, scanned: ScannedFile, choice: Choice): LoweredFile {
  for (const [node, lowering] of chosen(scanned, choice).reverse()) rewriteAst(ts, node, lowering);
  return { ...scanned, choice };
}

const states = new WeakMap<TS.SourceFile, FileState>();

/**
 * Caches the scan of a source file and its latest lowered AST. It lives as long as the host keeps the file, so a
 * rebuild in watch mode scans and parses only the files that changed.
 */
export class FileState {
  readonly unlowered: LoweredFile;
  /** The most recent result of `loweredFile`. */
  latest: LoweredFile | undefined;

  /** `file` may be the host's file or a lowered one, since another plugin may pass a lowered file back. */
  static of(ts: TypeScript, file: TS.SourceFile): FileState {
    return states.get(file) ?? new FileState(ts, file);
  }

  private constructor(
    private readonly ts: TypeScript,
    file: TS.SourceFile,
  ) {
    const scanned = scanFile(ts, file);
    this.unlowered = { ...scanned, choice: scanned.candidates.map(() => undefined) };
    states.set(file, this);
  }

  loweredFile(choice: Choice): LoweredFile {
    if (this.latest?.choice.every((notation, index) => notation === choice[index])) return this.latest;
    this.latest = choice.some(Boolean) ? this.lower(choice) : this.unlowered;
    return this.latest;
  }

  private lower(choice: Choice): LoweredFile {
    const { ts } = this;
    const revision = createHash("sha256").update(choice.join()).digest("hex").slice(0, 16);
    const scanned = scanFile(ts, reparse(ts, this.unlowered.file, revision));
    states.set(scanned.file, this);
    return rewriteChosen(ts, scanned, choice);
  }
}
