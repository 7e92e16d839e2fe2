// Makes a loaded copy of the first release accept this copy's rejections and replies, which it would take for data.
// It tests for them with `instanceof`, so its classes are given a `Symbol.hasInstance` that reads the brand.
import { BRAND, shared } from "./identity.js";
import { loadedEntries } from "./loaded-copies.js";
import { legacyKind } from "./legacy-values.js";

const KINDS = ["Rejection", "Reply"] as const;

/** `found`: Node has loaded the first release. `settled`: `then` need not start another search. */
export const firstRelease = shared("firstRelease", { found: false, settled: false });

function adaptFirstRelease(): void {
  for (const { exports } of loadedEntries("index.js", KINDS)) {
    for (const kind of KINDS) {
      const type = exports[kind];
      if (typeof type !== "function" || Object.hasOwn(type, Symbol.hasInstance)) continue;
      if (legacyKind(Object(type.prototype) as object) !== kind) continue;
      firstRelease.found = firstRelease.settled = true;
      Reflect.defineProperty(type, Symbol.hasInstance, {
        value(this: unknown, value?: { [BRAND]?: string }): boolean {
          if (Function.prototype[Symbol.hasInstance].call(this, value)) return true;
          return this === type && Object(value) === value && BRAND in value! && value[BRAND] === kind;
        },
        writable: true,
        configurable: true,
      });
    }
  }
}

/** Says that this copy is about to run filters. It reads `then` too, and must not search each time. */
export function noteServer(): void {
  adaptFirstRelease();
  firstRelease.settled = true;
}

/**
 * The first release reads `then` on each result before it tests the class. By then it is loaded, whatever the
 * order of imports. The getter removes itself, so a program that this copy serves does not pay for it.
 */
export function adaptOnFirstUse(prototype: object): void {
  Object.defineProperty(prototype, "then", {
    configurable: true,
    get(): undefined {
      if (firstRelease.settled) Reflect.deleteProperty(prototype, "then");
      else adaptFirstRelease();
    },
  });
}
