// Recognises values from other copies of this package in the same process, and holds the state that copies
// share. The symbols, kinds and shared state are a contract between versions: extend them, but never change
// them.
import { legacyKind } from "./legacy-values.js";

export type Kind = "Filter" | "HttpError" | "Rejection" | "Reply";

/** A prototype key whose value is the `Kind`. JSON has no symbols, so request data cannot forge it. */
export const BRAND = Symbol.for("weft-http.kind");
const STATE = Symbol.for("weft-http.state");

const host = globalThis as { [STATE]?: Record<string, unknown> };

/** Returns the value that all package copies share under `name`. The first caller's `initial` is used. */
export function shared<T extends object>(name: string, initial: T): T {
  if (!host[STATE]) Object.defineProperty(host, STATE, { value: {} });
  return (host[STATE]![name] ??= initial) as T;
}

/** Cached kind of each prototype. `null` for this copy's classes and for unrelated classes. */
const foreignKinds = new WeakMap<object, Kind | null>();

function kindOfPrototype(prototype: object | null): Kind | null {
  if (prototype === null || prototype === Object.prototype || prototype === Array.prototype) return null;
  let kind = foreignKinds.get(prototype);
  if (kind === undefined) {
    kind = Object.hasOwn(prototype, BRAND)
      ? (prototype as { [BRAND]: Kind })[BRAND]
      : (legacyKind(prototype) ?? kindOfPrototype(Object.getPrototypeOf(prototype) as object | null));
    foreignKinds.set(prototype, kind);
  }
  return kind;
}

/** The kind of `value` if another package copy created it, and otherwise `null`. */
export function foreignKind(value: unknown): Kind | null {
  if (typeof value !== "object" || value === null) return null;
  return kindOfPrototype(Object.getPrototypeOf(value) as object | null);
}

/** Lets other copies recognise the instances of `type`. */
export function brand(type: { readonly prototype: object }, kind: Kind): void {
  Object.defineProperty(type.prototype, BRAND, { value: kind });
  foreignKinds.set(type.prototype, null);
}

/**
 * Brands `type`, and makes `instanceof` accept instances of the same class from any package copy. Subclasses
 * keep the standard check. `hasProperties` is a cheap test that excludes most values before the prototype
 * lookup.
 */
export function shareClass(
  type: { readonly prototype: object },
  kind: Kind,
  hasProperties: (value: object) => boolean,
): void {
  brand(type, kind);
  const { prototype } = type;
  function hasInstance(this: unknown, value: unknown): boolean {
    if (typeof value !== "object" || value === null) return false;
    if (this !== type) return Function.prototype[Symbol.hasInstance].call(this, value);
    return (
      Object.prototype.isPrototypeOf.call(prototype, value) ||
      (hasProperties(value) && foreignKind(value) === kind)
    );
  }
  // Writable, so that a subclass can still assign its own.
  Object.defineProperty(type, Symbol.hasInstance, { value: hasInstance, writable: true, configurable: true });
}

/**
 * The error for two loaded package copies. `problem` is a sentence that says what cannot pass between them.
 */
export function twoCopies(problem: string, options?: ErrorOptions): TypeError {
  return new TypeError(
    `${problem} This is because two copies of weft-http are loaded. Find them with "npm ls weft-http" or ` +
      `"pnpm why weft-http", and keep one: a library should list weft-http in peerDependencies, and a bundler ` +
      `should resolve every import of it to the same files.`,
    options,
  );
}
