import type { Filter } from "../combinators/filter.js";
import { pluginMissing } from "../usage/usage-error.js";
import type { Extracts, Values, ValuesOf } from "../values/values.js";

export interface ChainTag {
  (template: TemplateStringsArray, ...holes: unknown[]): Filter<Values>;

  /** Exists in types only. The compiler plugin uses it to identify this tag. */
  readonly "~weft/tag": "chain";

  /** Exists in types only. The compiler plugin checks each operand with it. */
  operand<F extends Extracts>(filter: F): Filter<ValuesOf<F>>;
}

/**
 * A template notation for whole APIs, with filters and functions as its substitutions. Needs the compiler
 * plugin. Here `|` binds tighter than `&`, which is the reverse of TypeScript's operators. `;` groups everything
 * before it, and may also end a group.
 *
 * @example chain`${route`GET /double/{n:int}`} ->m ${(n) => n * 2} + ${hello} ; <- with(${log()})`
 */
export const chain = function chain(): unknown {
  throw pluginMissing("A chain template", "write methods such as a.and(b).map(f)");
} as object as ChainTag;
