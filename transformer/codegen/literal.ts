// Values as JavaScript source. All text from a user's types reaches generated code through here.

const WIDTH = 100;

export function isName(text: string): boolean {
  return /^[A-Za-z_$][\w$]*$/.test(text);
}

export function quote(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (each) => `\\u${each.charCodeAt(0).toString(16)}`);
}

/** A key in an object literal, where a plain `__proto__` would set the prototype. */
export function key(name: string): string {
  if (name === "__proto__") return `[${quote(name)}]`;
  return isName(name) ? name : quote(name);
}

export function member(object: string, name: string): string {
  return isName(name) ? `${object}.${name}` : `${object}[${quote(name)}]`;
}

/** On one line where the entries fit, and otherwise each on its own. */
export function enclose(open: string, entries: readonly string[], close: string): string {
  const text = entries.join(", ");
  if (text.length > WIDTH) return `${open}\n${entries.join(",\n")}\n${close}`;
  return open === "{" && text ? `{ ${text} }` : `${open}${text}${close}`;
}

/** A JSON value. Properties that are `undefined` are left out. */
export function literal(value: unknown): string {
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
