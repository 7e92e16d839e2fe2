export type Method = (...args: unknown[]) => unknown;

/**
 * Wraps the named methods of `target` in place. Missing ones are skipped, since they vary between compiler versions.
 */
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
