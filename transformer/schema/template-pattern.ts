// Converts template literal types to regular expressions.
import type { TemplateLiteralType } from "../compiler/checker";
import type { TypeContext } from "../compiler/program";
import { primitiveIn } from "./type-queries";

const ANY = "[\\s\\S]";

export const NUMBER_KEY = "^-?(?:0|[1-9]\\d*)(?:\\.\\d*[1-9])?$";

function escape(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&");
}

/**
 * As in the checker, a placeholder ends at the first occurrence of the text that follows it, or after one
 * character if another placeholder follows directly. This limits backtracking. Returns undefined if a
 * placeholder's type has no pattern.
 */
export function templatePattern(
  context: TypeContext,
  { texts, types }: TemplateLiteralType,
): string | undefined {
  const { TypeFlags } = context.ts;
  let pattern = `^${escape(texts[0] ?? "")}`;
  for (const [index, type] of types.entries()) {
    const { flags } = primitiveIn(context, type) ?? type;
    const next = texts[index + 1] ?? "";
    const isLast = index === types.length - 1;
    const isSingle = !isLast && next === "";
    if (flags & (TypeFlags.String | TypeFlags.Any)) {
      pattern += isLast ? `${ANY}*` : isSingle ? ANY : `(?:(?!${escape(next)})${ANY})*`;
    } else if (flags & (TypeFlags.Number | TypeFlags.BigInt)) {
      const isWhole = flags & TypeFlags.BigInt || (!isLast && next.startsWith("."));
      const digits = flags & TypeFlags.BigInt ? "(?:0|[1-9]\\d*)" : "\\d+";
      pattern += isSingle ? "\\d" : `-?${digits}${isWhole ? "" : "(?:\\.\\d+)?(?:[eE][+-]?\\d+)?"}`;
    } else {
      return undefined;
    }
    pattern += escape(next);
  }
  return `${pattern}$`;
}
