import { createHash } from "node:crypto";
import type TS from "typescript";
import { chosen, type Choice, type LoweredFile } from "../../scan/choice";
import { scanFile, type ScannedFile } from "../../scan/scan";
import { parseAgain } from "./internals";
import { rewriteAst } from "./rewrite-ast";
import type { TypeScript } from "./typescript";

/** Lowers the chosen candidates in place. The AST must not be bound yet. */
export function rewriteChosen(ts: TypeScript, found: ScannedFile, choice: Choice): LoweredFile {
  for (const [node, lowering] of chosen(found, choice).reverse()) rewriteAst(ts, node, lowering);
  return { ...found, choice };
}

const states = new WeakMap<TS.SourceFile, FileState>();

/**
 * Caches the scan of a source file and its latest lowered AST. It lives as long as the host keeps the file, so a
 * rebuild in watch mode scans and parses only the files that changed.
 */
export class FileState {
  readonly plain: LoweredFile;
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
    const found = scanFile(ts, file);
    this.plain = { ...found, choice: found.candidates.map(() => undefined) };
    states.set(file, this);
  }

  loweredFile(choice: Choice): LoweredFile {
    if (this.latest?.choice.every((notation, index) => notation === choice[index])) return this.latest;
    this.latest = choice.some(Boolean) ? this.lower(choice) : this.plain;
    return this.latest;
  }

  private lower(choice: Choice): LoweredFile {
    const { ts } = this;
    const revision = createHash("sha256").update(choice.join()).digest("hex").slice(0, 16);
    const found = scanFile(ts, parseAgain(ts, this.plain.file, revision));
    states.set(found.file, this);
    return rewriteChosen(ts, found, choice);
  }
}
