// Makes a loaded legacy copy recognise this copy's rejections and replies instead of treating them as plain
// data. It checks them with `instanceof`, so its classes are patched with a `Symbol.hasInstance` that reads
// the brand.
import { BRAND, shared } from "./identity.js";
import { loadedEntries } from "./loaded-copies.js";
import { legacyKind } from "./legacy-values.js";

const KINDS = ["Rejection", "Reply"] as const;

/** `found`: Node has loaded a legacy copy. `settled`: the `then` getter no longer needs to search for one. */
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

/**
 * Call before this copy runs filters. This copy also reads `then` on results, which must not trigger a search
 * each time.
 */
export function noteServer(): void {
  adaptFirstRelease();
  firstRelease.settled = true;
}

/**
 * Installs a `then` getter that patches any legacy copy. Legacy code reads `then` on each result before
 * checking its class, and is loaded by that point whatever the import order. The getter removes itself, so it
 * costs nothing when this copy serves the requests.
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
