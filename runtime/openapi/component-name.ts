// OpenAPI allows only ASCII letters, digits and `._-` in the name of a component.
import { createHash } from "node:crypto";

export function isAscii(name: string): boolean {
  return /^\p{ASCII}*$/u.test(name);
}

/**
 * A name with other letters keeps its ASCII part, without accents, and gains a hash of the whole. So it does
 * not depend on the other names in the document: `Café` is always `Cafe_73473dcc`.
 */
export function componentName(name: string): string {
  if (isAscii(name)) return name.replace(/[^\w.-]/g, "_") || "_";
  const words = name
    .normalize("NFKD")
    .replace(/\p{Mark}/gu, "")
    .match(/[A-Za-z0-9]+/g);
  const hash = createHash("sha256").update(name).digest("hex").slice(0, 8);
  return [...(words ?? ["Type"]), hash].join("_");
}
