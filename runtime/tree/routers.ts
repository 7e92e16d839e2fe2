// Registry of objects whose classes have route decorators. The decorators write to it, and `routes` reads it.
import { shared, twoCopies } from "../copies/identity.js";
import { loadedEntries } from "../copies/loaded-copies.js";
import type { Tree } from "./tree.js";

/** Maps each decorated object to the function that builds its routes. */
export const routers = new WeakMap<object, () => Tree>();

/**
 * Maps each decorated prototype or instance to the package copies that decorated it, identified by their
 * `routers`.
 */
const decoratedBy = shared("decoratedBy", new WeakMap<object, Set<object>>());

/** Set on `Mount` by package copies that write to `decoratedBy`. */
export const RECORDS_DECORATED = Symbol.for("weft-http.recordsDecorated");

export function noteDecorated(target: object): void {
  decoratedBy.set(target, (decoratedBy.get(target) ?? new Set<object>()).add(routers));
}

/**
 * Throws if another package copy decorated `instance`. Each copy reads only its own decorators, so the
 * other's `@Guard` would be skipped.
 */
export function refuseForeignDecorators(instance: object, where: string): void {
  for (let each: object | null = instance; each; each = Object.getPrototypeOf(each) as object | null) {
    if ([...(decoratedBy.get(each) ?? [])].some((copy) => copy !== routers)) {
      throw twoCopies(`${where} cannot read all the decorators of ${instance.constructor.name}.`);
    }
  }
}

/**
 * Throws if the legacy decorators are loaded. They leave no marker on a class, so only Node's module cache
 * reveals them.
 */
export function refuseLegacyDecorators(where: string): void {
  for (const { file, exports } of loadedEntries("decorators/index.js", ["Guard", "BodySize", "Mount"])) {
    if (RECORDS_DECORATED in Object(exports.Mount)) continue;
    throw twoCopies(`${where} cannot be used beside the decorators of ${file}: a guard could be skipped.`);
  }
}
