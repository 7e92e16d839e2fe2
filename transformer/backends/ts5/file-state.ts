import { createHash } from "node:crypto";
import type TS from "typescript";
import { rewriteAst } from "./rewrite-ast";
import { parseAgain, type Compiler } from "./internals";
import type { Lowering, Notation } from "../../notation/code";
import { scanFile, type ScannedFile } from "../../scan/scan";

/** For each site of a file, the notation that it is lowered as, if any. */
export type Choice = readonly (Notation | undefined)[];

/** One tree of a file: the host's own where nothing is chosen, and otherwise a new one with calls in it. */
export interface LoweredFile extends ScannedFile {
  readonly choice: Choice;
}

/** The sites that `choice` lowers, each with its lowering. */
export function chosen(
  { candidates }: ScannedFile,
  choice: Choice,
): [TS.Expression, Lowering<TS.Expression>][] {
  return candidates.flatMap(({ node, lowerings }, index) => {
    const notation = choice[index];
    const lowering = notation && lowerings[notation];
    return lowering ? [[node, lowering]] : [];
  });
}

/** Lowers the chosen sites of a tree that is not bound yet. */
export function rewriteChosen(ts: Compiler, found: ScannedFile, choice: Choice): LoweredFile {
  for (const [node, lowering] of chosen(found, choice).reverse()) rewriteAst(ts, node, lowering);
  return { ...found, choice };
}

const states = new WeakMap<TS.SourceFile, FileState>();

/**
 * What is known of one source file. It lives as long as the host keeps the file, so a rebuild in watch
 * mode surveys and parses only the files that changed.
 */
export class FileState {
  readonly plain: LoweredFile;
  /** The variant last asked for. */
  latest: LoweredFile | undefined;

  /** The unit of a host's file, or of a variant: another plugin may hand one of those back. */
  static of(ts: Compiler, file: TS.SourceFile): FileState {
    return states.get(file) ?? new FileState(ts, file);
  }

  private constructor(
    private readonly ts: Compiler,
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
