// Prints values as JavaScript source. All text from a user's types is escaped here before it is emitted.

const WIDTH = 100;

export function isName(text: string): boolean {
  return /^[A-Za-z_$][\w$]*$/.test(text);
}

export function quote(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (each) => `\\u${each.charCodeAt(0).toString(16)}`);
}

/** Prints an object literal's key. `__proto__` is computed, since the plain form would set the prototype. */
export function key(name: string): string {
  if (name === "__proto__") return `[${quote(name)}]`;
  return isName(name) ? name : quote(name);
}

export function member(object: string, name: string): string {
  return isName(name) ? `${object}.${name}` : `${object}[${quote(name)}]`;
}

/** Prints a bracketed list: on one line if it fits, and otherwise one entry per line. */
export function enclose(open: string, entries: readonly string[], close: string): string {
  const text = entries.join(", ");
  if (text.length > WIDTH) return `${open}\n${entries.join(",\n")}\n${close}`;
  return open === "{" && text ? `{ ${text} }` : `${open}${text}${close}`;
}

/** Source text that `literal` prints as it is. */
export class Source {
  constructor(readonly text: string) {}
}

/** Prints a JSON value on one line, with no spaces. */
export function compactLiteral(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(compactLiteral).join()}]`;
  if (typeof value !== "object" || value === null) return literal(value);
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return `{${entries.map(([name, each]) => `${key(name)}:${compactLiteral(each)}`).join()}}`;
}

/** Prints a JSON value. Properties that are `undefined` are left out. */
export function literal(value: unknown): string {
  if (value instanceof Source) return value.text;
  if (typeof value === "string") return quote(value);
  if (Array.isArray(value)) return enclose("[", value.map(literal), "]");
  if (typeof value !== "object" || value === null) return String(value);
  const entries = Object.entries(value).filter(([, each]) => each !== undefined);
  return enclose(
    "{",
    entries.map(([name, each]) => `${key(name)}: ${literal(each)}`),
    "}",
  );
}
