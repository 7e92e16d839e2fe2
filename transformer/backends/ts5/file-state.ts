import { createHash } from "node:crypto";
import type TS from "typescript";
import { graft } from "./rewrite-ast";
import { parseAgain, type Compiler } from "./internals";
import type { Lowering, Notation } from "../../notation/code";
import { survey, type Survey } from "../../scan/scan";

/** For each site of a file, the notation that it is lowered as, if any. */
export type Choice = readonly (Notation | undefined)[];

/** One tree of a file: the host's own where nothing is chosen, and otherwise a new one with calls in it. */
export interface Variant extends Survey {
  readonly choice: Choice;
}

/** The sites that `choice` lowers, each with its lowering. */
export function chosen({ sites }: Survey, choice: Choice): [TS.Expression, Lowering<TS.Expression>][] {
  return sites.flatMap(({ node, lowerings }, index) => {
    const notation = choice[index];
    const lowering = notation && lowerings[notation];
    return lowering ? [[node, lowering]] : [];
  });
}

/** Lowers the chosen sites of a tree that is not bound yet. */
export function graftChosen(ts: Compiler, found: Survey, choice: Choice): Variant {
  for (const [node, lowering] of chosen(found, choice).reverse()) graft(ts, node, lowering);
  return { ...found, choice };
}

const units = new WeakMap<TS.SourceFile, Unit>();

/**
 * What is known of one source file. It lives as long as the host keeps the file, so a rebuild in watch
 * mode surveys and parses only the files that changed.
 */
export class Unit {
  readonly plain: Variant;
  /** The variant last asked for. */
  latest: Variant | undefined;

  /** The unit of a host's file, or of a variant: another plugin may hand one of those back. */
  static of(ts: Compiler, file: TS.SourceFile): Unit {
    return units.get(file) ?? new Unit(ts, file);
  }

  private constructor(
    private readonly ts: Compiler,
    file: TS.SourceFile,
  ) {
    const found = survey(ts, file);
    this.plain = { ...found, choice: found.sites.map(() => undefined) };
    units.set(file, this);
  }

  variant(choice: Choice): Variant {
    if (this.latest?.choice.every((notation, index) => notation === choice[index])) return this.latest;
    this.latest = choice.some(Boolean) ? this.lower(choice) : this.plain;
    return this.latest;
  }

  private lower(choice: Choice): Variant {
    const { ts } = this;
    const revision = createHash("sha256").update(choice.join()).digest("hex").slice(0, 16);
    const found = survey(ts, parseAgain(ts, this.plain.file, revision));
    units.set(found.file, this);
    return graftChosen(ts, found, choice);
  }
}
