export type Method = (...args: unknown[]) => unknown;

/** Replaces each of the named methods that `target` has. Which ones exist depends on the compiler's version. */
export function wrapMethods<T extends object>(
  target: T,
  names: readonly string[],
  wrap: (method: Method) => Method,
): T {
  for (const name of names) {
    const member: unknown = Reflect.get(target, name);
    if (typeof member === "function") Reflect.set(target, name, wrap((member as Method).bind(target)));
  }
  return target;
}
