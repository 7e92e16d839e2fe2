// Prints the pieces of TypeScript's type syntax.

export interface Member {
  /** As it is printed: see `propertyKey`. */
  readonly key: string;
  readonly type: string;
  readonly optional?: boolean;
  readonly comment?: readonly string[];
}

/** A type, and the operator at its top level, which decides whether it needs parentheses. */
export interface Type {
  readonly text: string;
  readonly operator?: "|" | "&";
}

export const UNKNOWN: Type = { text: "unknown" };
export const NEVER: Type = { text: "never" };

export function propertyKey(name: string): string {
  return /^(?:[A-Za-z_$][\w$]*|[1-9]\d{0,8})$/.test(name) ? name : JSON.stringify(name);
}

/** Ends with a line break, or is empty if there is nothing to say. */
export function docComment(paragraphs: readonly string[] = []): string {
  if (paragraphs.length === 0) return "";
  const lines = paragraphs
    .join("\n")
    .replaceAll("*/", "*\\/")
    .split(/\r\n?|[\n\u2028\u2029]/);
  if (lines.length === 1) return `/** ${lines[0]} */\n`;
  return `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join("\n")}\n */\n`;
}

export function objectType(members: readonly Member[]): string {
  const lines = members.map(
    ({ key, type, optional, comment }) => `${docComment(comment)}${key}${optional ? "?" : ""}: ${type}`,
  );
  const inline = lines.join("; ");
  if (lines.length === 0) return "{}";
  if (inline.length <= 80 && !inline.includes("\n")) return `{ ${inline} }`;
  return `{\n  ${lines.join(";\n").replaceAll("\n", "\n  ")};\n}`;
}

export function union(types: readonly Type[]): Type {
  return join(types, "|", NEVER, UNKNOWN);
}

export function intersection(types: readonly Type[]): Type {
  return join(types, "&", UNKNOWN, NEVER);
}

/** The text of a type before `[]` or `?`. */
export function operand({ text, operator }: Type): string {
  return operator ? `(${text})` : text;
}

function join(types: readonly Type[], operator: "|" | "&", identity: Type, absorbing: Type): Type {
  const byText = new Map(types.map((type) => [type.text, type]));
  if (byText.has(absorbing.text)) return absorbing;
  byText.delete(identity.text);
  const members = [...byText.values()];
  if (members.length < 2) return members[0] ?? identity;
  const texts = members.map((type) =>
    operator === "&" && type.operator === "|" ? operand(type) : type.text,
  );
  return { text: texts.join(` ${operator} `), operator };
}
