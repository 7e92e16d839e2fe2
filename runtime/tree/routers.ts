// The routes of objects whose classes have route decorators. The decorators fill it, and `routes` reads it.
import { shared, twoCopies } from "../copies/identity.js";
import { loadedEntries } from "../copies/loaded-copies.js";
import type { Tree } from "./tree.js";

/** For each such object, the function that builds its routes. */
export const routers = new WeakMap<object, () => Tree>();

/** For each decorated prototype and instance, the copies of the package that did it, each known by its `routers`. */
const decoratedBy = shared("decoratedBy", new WeakMap<object, Set<object>>());

/** On `Mount`, to tell a copy that fills `decoratedBy` from one that does not. */
export const RECORDS_DECORATED = Symbol.for("weft-http.recordsDecorated");

export function noteDecorated(target: object): void {
  decoratedBy.set(target, (decoratedBy.get(target) ?? new Set<object>()).add(routers));
}

/** Each copy reads only the marks of its own decorators, so another's `@Guard` would be skipped. */
export function refuseForeignDecorators(instance: object, where: string): void {
  for (let each: object | null = instance; each; each = Object.getPrototypeOf(each) as object | null) {
    if ([...(decoratedBy.get(each) ?? [])].some((copy) => copy !== routers)) {
      throw twoCopies(`${where} cannot read all the decorators of ${instance.constructor.name}.`);
    }
  }
}

/** The first release's decorators leave no trace on a class. All that can be known is that Node has loaded them. */
export function refuseLegacyDecorators(where: string): void {
  for (const { file, exports } of loadedEntries("decorators/index.js", ["Guard", "BodySize", "Mount"])) {
    if (RECORDS_DECORATED in Object(exports.Mount)) continue;
    throw twoCopies(`${where} cannot be used beside the decorators of ${file}: a guard could be skipped.`);
  }
}
