// Decides which sites are about filters. The types that decide it depend on what is lowered: left alone,
// `a & b` on filters is a number; lowered, `a & b` on numbers is an error. So we guess, ask a checker,
// and repeat until the answers agree with the guess.
import type TS from "typescript";
import { operandsAsRead } from "../backends/ts5/rewrite-ast";
import { spareCheckerOf, deriveProgram, type Compiler } from "../backends/ts5/internals";
import type { Notation } from "../notation/code";
import { usersOf } from "./import-graph";
import { isFilter, notationOf } from "./recognize";
import { skipParentheses, type Site } from "../scan/scan";
import { Unit, type Choice, type Variant } from "../backends/ts5/file-state";

export interface Settled {
  /** The program with calls in place of notations. Its own checker has been asked nothing. */
  readonly program: TS.Program;
  /** By the file as it is in `program`. A file that can see no filter may have none. */
  readonly variants: ReadonlyMap<TS.SourceFile, Variant>;
}

interface Entry {
  readonly file: TS.SourceFile;
  readonly unit: Unit;
  variant: Variant;
  /** How often each site has changed sides. */
  readonly changes: number[];
}

/** Circular types could make a site change sides for ever. After this many changes it stays. */
const MOST_CHANGES = 4;

/** Gives nothing for a program that does not use the framework. */
export function settle(ts: Compiler, original: TS.Program, host?: TS.CompilerHost): Settled | undefined {
  const { importers: likely, users } = usersOf(ts, original);
  if (users.length === 0) return undefined;

  const entries = users
    .filter((file) => !file.isDeclarationFile && !(file.flags & ts.NodeFlags.JsonFile))
    .map((file): Entry => {
      const unit = Unit.of(ts, file);
      const guess = unit.plain.sites.map((site) => (likely.has(file) ? notationsOf(site)[0] : undefined));
      return { file, unit, variant: unit.latest ?? unit.variant(guess), changes: [] };
    });
  const open = entries.filter(({ unit }) => unit.plain.sites.some((site) => notationsOf(site).length > 0));

  for (;;) {
    const exchanged = open.filter(({ file, variant }) => file !== variant.file);
    const files = new Map(exchanged.map(({ file, variant }) => [file, variant.file]));
    const program = files.size > 0 ? deriveProgram(ts, original, host, files) : original;
    if (open.length === 0 || !revise(ts, spareCheckerOf(ts, program), open)) {
      return { program, variants: new Map(entries.map(({ variant }) => [variant.file, variant])) };
    }
  }
}

export function notationsOf({ lowerings }: Site): Notation[] {
  return Object.keys(lowerings) as Notation[];
}

/** One round. Gives whether any site changed sides. */
function revise(ts: Compiler, checker: TS.TypeChecker, entries: readonly Entry[]): boolean {
  let changed = false;
  for (const entry of entries) {
    const { unit, variant, changes } = entry;
    entry.variant = unit.variant(nextChoice(ts, checker, variant, changes));
    changed ||= entry.variant !== variant;
  }
  return changed;
}

/** What `checker` makes of a variant's sites. `changes` counts, from round to round, how often each changed sides. */
export function nextChoice(
  ts: Compiler,
  checker: TS.TypeChecker,
  variant: Variant,
  changes: number[],
): Choice {
  return choose(ts, checker, variant).map((wanted, index) => {
    if (wanted === variant.choice[index]) return wanted;
    const count = (changes[index] = (changes[index] ?? 0) + 1);
    return count <= MOST_CHANGES ? wanted : variant.choice[index];
  });
}

/**
 * One operand that is a filter decides a chain, so this checks few of the handlers in it. Whether the
 * other operands fit is left to the real check.
 */
function choose(ts: Compiler, checker: TS.TypeChecker, { sites }: Variant): Choice {
  const byNode = new Map<TS.Node, Site>(sites.map((site) => [site.node, site]));
  const answers = new Map<Site, Notation | undefined>();

  function loweredAs(site: Site): Notation | undefined {
    if (notationsOf(site).length === 0) return undefined;
    if (!answers.has(site)) answers.set(site, writtenIn(site));
    const notation = answers.get(site);
    return notation && site.lowerings[notation] && notation;
  }

  function writtenIn(site: Site): Notation | undefined {
    if (site.kind === "template") return notationOf(ts, checker, site.tag);
    return operandsAsRead(ts, site).some(givesFilter) ? "operator" : undefined;
  }

  function givesFilter(operand: TS.Expression): boolean {
    const inner = byNode.get(skipParentheses(ts, operand));
    if (inner && loweredAs(inner)) return true;
    return (
      inner?.kind !== "operator" && isFilter(ts, checker, checker.getTypeAtLocation(operand)) !== "never"
    );
  }

  return sites.map(loweredAs);
}
