// Recognises the values of other copies of this package in the same process, and holds what all copies share.
// The symbols, the kinds and the shared state are a contract between versions: add to them, and change nothing.
import { legacyKind } from "./legacy-values.js";

export type Kind = "Filter" | "HttpError" | "Rejection" | "Reply";

/** On a prototype, where it gives the kind. JSON has no symbols, so no request can supply one. */
export const BRAND = Symbol.for("weft-http.kind");
const STATE = Symbol.for("weft-http.state");

const host = globalThis as { [STATE]?: Record<string, unknown> };

/** The one value under `name` for all copies. The first copy to ask supplies it. */
export function shared<T extends object>(name: string, initial: T): T {
  if (!host[STATE]) Object.defineProperty(host, STATE, { value: {} });
  return (host[STATE]![name] ??= initial) as T;
}

/** By prototype. `null` for the classes of this copy, and for those that are not of this package. */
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

/** What `value` is, if another copy made it. */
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
 * Brands `type`, and makes `instanceof` accept the same class of any copy. A subclass keeps the usual test.
 * `hasFields` rules most values out at less cost than a look at their prototypes.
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

/** `problem` is a sentence that says what cannot pass from one copy to the other. */
export function twoCopies(problem: string, options?: ErrorOptions): TypeError {
  return new TypeError(
    `${problem} This is because two copies of weft-http are loaded. Find them with "npm ls weft-http" or ` +
      `"pnpm why weft-http", and keep one: a library should list weft-http in peerDependencies, and a bundler ` +
      `should resolve every import of it to the same files.`,
    options,
  );
}
